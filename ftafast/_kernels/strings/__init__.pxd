include "moves.pxd"
