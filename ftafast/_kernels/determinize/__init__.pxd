include "dense_layers.pxd"
include "layered.pxd"
