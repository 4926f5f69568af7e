include "syntax.pxd"
include "tokens.pxd"
include "names.pxd"
include "collector.pxd"
