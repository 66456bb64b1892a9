"""``python -m pipeline``, which means ``optrial run``."""

import os
import sys

if __name__ == "__main__":
    # `python -m` puts the working folder first, where a user's random.py would hide a library.
    here = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    sys.path[:] = [entry for entry in sys.path if entry != os.getcwd() or entry == here]

    from optcore.cli.parser import as_process
    from pipeline.cli import main

    sys.exit(as_process(main))
