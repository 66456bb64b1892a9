"""``optrial paper``: write a paper's tables and figures, fitted to its page."""

import logging
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from optcore.cli.parser import refuse
from optcore.wording import counted
from pipeline.cli.shell import own_command
from stats.errors import InputError

if TYPE_CHECKING:
    from stats.paper.build import WrittenExhibit

_EXAMPLES = """\
examples:
  optrial paper studies/main --out paper       write paper/paper.yaml to start from, and build it
  optrial paper paper/paper.yaml --out paper   build it again

DIR gets NAME.tex for each exhibit, figures as PDF and PNG, tables.docx, numbers.tex with macros
for the prose, and a paper.tex that shows them all."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("inputs", nargs="+", type=Path, metavar="PAPER.yaml|STUDY", help="what to build")
    add("--out", required=True, type=Path, metavar="DIR", help="folder for the exhibits")
    add("--yes", action="store_true", help="run the code of a received study without asking")


def run(options: Namespace) -> int:
    from stats.cli.analyse import printing

    out, said = options.out, set[str]()

    def show(exhibit: "WrittenExhibit") -> None:
        pages = f", in {counted(exhibit.floats, 'float')}" if exhibit.floats > 1 else ""
        print(f"{exhibit.role} {out / exhibit.name}.tex{pages}", flush=True)
        for caveat in (caveat for caveat in exhibit.caveats if caveat not in said):
            print(f"  note: {caveat}", file=sys.stderr)
        said.update(exhibit.caveats)

    try:
        description = _description(options.inputs, out)
        from pipeline.cli.consent import TerminalConsent
        from pipeline.reproduction.paper_code import KeptCode
        from stats.paper.build import PAPER, build_paper
        from stats.paper.description import read_description

        with printing(logging.WARNING):
            build_paper(
                read_description(description), out, KeptCode(TerminalConsent(options.yes)), show
            )
    except BrokenPipeError:
        raise
    except (InputError, OSError) as error:
        return refuse(error)
    print(f"\nTo see them all, run pdflatex {PAPER} in {out}.")
    if description not in options.inputs:
        again = own_command("paper", str(description), "--out", str(out))
        print(f"To change them, edit {description} and run: {again}")
    return 0


def _description(inputs: list[Path], out: Path) -> Path:
    """Return the paper.yaml to build: the one that is given, or a new one for some studies."""
    from stats.own_files import OwnFiles
    from stats.store.manifest import MANIFEST, has_manifest

    for path in inputs:
        if not path.exists():
            raise InputError(f"{path} does not exist")
    inputs = [path.parent if path.name == MANIFEST else path for path in inputs]
    if len(inputs) == 1 and inputs[0].suffix.lower() in (".yaml", ".yml"):
        return inputs[0]
    for path in inputs:
        if not has_manifest(path):
            raise InputError(
                f"{path} is not a study folder. Give only studies, or one paper.yaml, whose "
                "exhibits may be from any input of optrial stats"
            )
    from stats.paper.starter import STARTER, starter

    files, path = OwnFiles(out, "starter"), out / STARTER
    if path.exists() and not files.owns(STARTER):
        raise InputError(
            f"will not replace {path}, which you wrote or edited; build it with: "
            + own_command("paper", str(path), "--out", str(out))
        )
    text = starter(list({path.resolve(): path for path in inputs}.values()), out)
    with files.rewriting() as write:
        write(STARTER, text.encode())
    return path
