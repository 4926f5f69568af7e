include "signatures.pxd"
include "context_masks.pxd"
