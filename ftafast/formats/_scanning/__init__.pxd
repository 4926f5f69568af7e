include "tokens.pxd"
include "names.pxd"
