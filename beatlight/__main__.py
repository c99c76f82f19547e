"""Runs the command line, for `python -m beatlight`."""

import sys

from beatlight.cli import main

if __name__ == "__main__":
    sys.exit(main())
