"""``python -m pipeline``, which means ``optrial run``."""

import os
import sys

if __name__ == "__main__":
    # `python -m` puts the working folder first, where a user's random.py would hide a library.
    here = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    sys.path[:] = [entry for entry in sys.path if entry != os.getcwd() or entry == here]

    from pipeline.cli import main
    from pipeline.user_code.name_clashes import own_packages

    with own_packages():
        from optcore.cli.parser import as_process

        sys.exit(as_process(main))
