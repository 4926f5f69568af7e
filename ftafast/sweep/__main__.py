"""`python -m ftafast.sweep`, the same as `ftafast sweep`."""

import sys

from ..cli import main

if __name__ == "__main__":
    sys.exit(main(["sweep", *sys.argv[1:]]))
