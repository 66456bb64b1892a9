"""`python -m stats`, which means `optrial stats`."""

import sys

from optcore.cli.parser import as_process
from stats.cli import main

if __name__ == "__main__":
    sys.exit(as_process(main))
