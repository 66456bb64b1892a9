"""Runs the examples of a Markdown page from top to bottom, as a reader would.

docs/development.md says how a page marks its examples.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
import threadpoolctl

from optcore import ConfigError
from pipeline.cli import main
from tests.pipeline.harness import Driver, write
from tests.pipeline.tracking.test_dashboard import address, status_of

DOCS = Path(__file__).parents[2] / "docs"

#: A larger study is planned as it is written, and then run with few seeds and a small budget.
MOST_EVALUATIONS = 1_000_000

_BLOCK = re.compile(
    r"^(?:<!-- (?P<remark>[^\n]*) -->\n+)?"
    r'```(?P<language>\w*)(?: title="(?P<title>[^"]+)")?\n(?P<text>.*?)^```$',
    re.DOTALL | re.MULTILINE,
)


class Example(NamedTuple):
    """A fenced block, with the comment above it."""

    remark: str
    language: str
    title: str
    text: str


def examples(page):
    """The blocks of a page that are saved, run or compared."""
    found = (Example(*groups) for groups in _BLOCK.findall((DOCS / page).read_text("utf-8")))
    return [
        example
        for example in found
        if (example.title or example.language in ("sh", "python"))
        and not example.remark.startswith("not run: ")
    ]


def files(page):
    """The files that a page has its reader save, by name."""
    return {e.title: e.text for e in examples(page) if e.title and e.title != "Output"}


class Reader:
    """Follows pages in the working folder."""

    def __init__(self, plan, capture):
        self._plan, self._capture = plan, capture
        self._names = {"__name__": "__main__"}
        self._uses_report = False

    def follow(self, page):
        self._uses_report = any(re.search(r"\breport[/:.]", e.text) for e in examples(page))
        with mock.patch.object(sys, "path", [os.getcwd(), *sys.path]):
            try:
                for example in examples(page):
                    self._take(example)
            finally:
                _forget_modules_of(Path.cwd())

    def _take(self, example):
        word, _, program = example.remark.partition(" ")
        if word == "needs" and not shutil.which(program):
            pytest.skip(f"the rest of the page needs {program}")
        if example.title == "Output":
            _assert_shown(example.text, "".join(self._capture.readouterr()))
        elif example.title:
            write(Path.cwd(), {example.title: example.text})
        elif example.language == "python":
            self._capture.readouterr()
            exec(example.text, self._names)
        else:
            self._capture.readouterr()
            expected = 2 if example.remark == "refused" else 0
            for line in example.text.replace("\\\n", " ").splitlines():
                if words := shlex.split(line, comments=True):
                    assert self._exit_code(words) == expected, line

    def _exit_code(self, words):
        match words:
            case ["optrial", "dashboard", *_]:
                with Driver(Path.cwd(), *words[1:]) as dashboard:
                    assert status_of(address(dashboard)[1]) == 200
                return 0
            case ["optrial", "run", first, *rest] if first != "--help":
                words = ["optrial", "run", *self._cheaply([first, *rest])]
            case ["optrial", "tune", first, *rest] if first != "--help":
                words = ["optrial", "tune", *self._cheaply([first, *rest]), "tuning.runs=30"]
            case ["python", *rest]:
                words = [sys.executable, *rest]
        if words[0] != "optrial":
            return subprocess.run(words, stdin=subprocess.DEVNULL).returncode
        with mock.patch.dict(os.environ), threadpoolctl.threadpool_limits():
            return main(words[1:])

    def _cheaply(self, words):
        """The arguments that run a study in this process, and smaller if it is large."""
        try:
            cells = [] if Path(words[0]).is_dir() else self._plan(*words).cells
        except ConfigError:  # The command will refuse it too, as the page may intend.
            cells = []
        words = [word for word in words if not word.startswith(("cluster", "tracking"))]
        words += ["cluster=serial", "tracking=off"]
        evaluations = sum(cell.spec.budget * len(cell.seeds) for cell in cells)
        if evaluations > MOST_EVALUATIONS and "dry_run=true" not in words:
            words += ["seeds=2", "budget=400"]
        if not self._uses_report:
            words += ["report.enabled=false"]
        return words


def _assert_shown(shown, printed):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    agree = doctest.OutputChecker().check_output(f"...{shown.strip()}...", printed, flags)
    assert agree, f"the page shows\n{shown}\nbut the output is\n{printed}"


def _forget_modules_of(folder):
    for name, module in list(sys.modules.items()):
        if Path(getattr(module, "__dict__", {}).get("__file__") or "").is_relative_to(folder):
            del sys.modules[name]
