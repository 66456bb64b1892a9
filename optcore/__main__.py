"""`python -m optcore list` and `python -m optcore check`."""

import sys

from optcore.cli import main
from optcore.cli.parser import as_process

if __name__ == "__main__":
    sys.exit(as_process(main))
