include "derivations.pxd"
