include "moves.pxd"
include "bit_steps.pxd"
