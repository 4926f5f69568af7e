include "preorder.pxd"
