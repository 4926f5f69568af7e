include "distribution.pxd"
include "drawing.pxd"
