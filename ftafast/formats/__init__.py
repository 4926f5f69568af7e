"""Reading and writing automata. Each format has a module in `dialects`."""

from .sources import parse, read, read_all
from .targets import EXTENSIONS, WRITERS, write

__all__ = ["EXTENSIONS", "WRITERS", "parse", "read", "read_all", "write"]
