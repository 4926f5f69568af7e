"""`python -m ftafast.sweep`, the same as `ftafast sweep`."""

import sys

from .command import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
