"""Plain lines of text. Users' labels pass through here, so nothing is read as markup."""

import sys

from rich.console import Console


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def _console(stderr: bool) -> Console:
    """Return a console. In a notebook it is plain, or rich would make each line a page element."""
    return Console(
        markup=False,
        highlight=False,
        emoji=False,
        soft_wrap=True,
        stderr=stderr,
        force_jupyter=False,
        force_terminal=False if in_notebook() else None,
    )


OUT = _console(stderr=False)
_ERR = _console(stderr=True)


def say(text: str = "", bold: bool = False) -> None:
    OUT.print(text, style="bold" if bold else None)


def warn(text: str) -> None:
    _ERR.print(text, style="yellow")


def complain(text: str) -> None:
    _ERR.print(text, style="red")
