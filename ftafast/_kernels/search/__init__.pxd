include "hulls.pxd"
include "preimage_binary.pxd"
include "preimage_any_rank.pxd"
include "narrow_subsets.pxd"
