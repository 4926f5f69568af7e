include "intervals.pxd"  # All subsets between two, in a bit set
include "hulls.pxd"
include "preimage_binary.pxd"
include "preimage_any_rank.pxd"
include "saturation.pxd"
include "prospector.pxd"
