include "derivations.pxd"
include "membership.pxd"
