include "context_masks.pxd"
