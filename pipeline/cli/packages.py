"""Packing and verifying from the command line."""

import os
from collections.abc import Sequence
from pathlib import Path

from optcore.cli.parser import BAD_INPUT, FAILURE
from optcore.errors import ConfigError
from optcore.wording import counted, duration, listed, printable
from pipeline.cli.consent import ask_to_run
from pipeline.cli.console import complain, say, warn
from pipeline.cli.shell import own_command
from pipeline.reproduction.archive import CHECKSUMS, altered_files, studies_in, unpacked
from pipeline.reproduction.comparison import Agreement
from pipeline.reproduction.kept_study import KeptStudy
from pipeline.reproduction.packing import pack_studies
from pipeline.reproduction.resuming import variables_read
from pipeline.reproduction.verification import CheckOutcome, Verification
from stats.store.manifest import has_manifest

_MOST_LINES, _MOST_NAMES = 20, 12


def pack(studies: Sequence[str], out: str, object_data: bool) -> int:
    """Write the package, say what it holds and what it does not, and return the exit code."""
    if not out.lower().endswith(".zip"):
        raise ConfigError(f"--out must name a ZIP file, as in --out supplement.zip, not {out!r}")
    path = Path(out).expanduser().absolute()
    for packed in pack_studies([_place(study) for study in studies], path, object_data):
        say(f"{packed.name}: {counted(packed.study.size, 'run')}", bold=True)
        if packed.held:
            say(f"  with {listed(packed.held)}")
        if packed.named_only:
            say(f"  named by hash only: {listed(packed.named_only, _MOST_NAMES)}")
    say(f"Wrote {path}. To check it as a reader would:\n  {own_command('verify', out)}")
    return 0


def verify(name: str, sample: int, yes: bool, data: Sequence[str]) -> int:
    """Check a package or a study, print what is found, and return the exit code."""
    path, folders = _place(name), list(map(_place, data))
    with unpacked(path) as top:
        is_package = (top / CHECKSUMS).is_file() and not has_manifest(top)
        if is_package and (altered := altered_files(top)):
            return _conclude(altered, [])
        places = studies_in(top) if is_package else [top]
        if not places:
            raise ConfigError(f"{path} holds no study")
        checks = [Verification(KeptStudy(place), sample) for place in places]
        for check in checks:
            _announce(check)
        if any(check.foreign_code for check in checks) and not yes:
            ask_to_run(f"verifying runs the code in {name}")
        differences, obstacles = [], []
        for check in checks:
            study = check.study
            found = check.run(folders, lambda line: say(printable(f"  {line}")))
            if is_package and (lacking := study.size - len(study.runs)):
                found.differences.append(f"the package lacks {counted(lacking, 'run')}")
            _summarise(check, found)
            differences += [f"{study.folder.name}: {line}" for line in found.differences]
            obstacles += [f"{study.folder.name}: {line}" for line in found.obstacles]
    return _conclude(differences, obstacles)


def _place(name: str) -> Path:
    path = Path(name).expanduser()
    if not os.path.exists(path):
        raise ConfigError(f"there is no file or folder {name}")
    return path.resolve()


def _announce(check: Verification) -> None:
    study, seconds = check.study, sum(check.sample["seconds"].to_pylist())
    lines = [
        f"{study.folder.name}: {len(check.sample):,} of {counted(len(study.runs), 'stored run')} "
        f"to recompute, which took {duration(seconds)}"
    ]
    if code := check.foreign_code:
        lines.append(f"  This runs the study's own code, with your rights: {listed(code)}")
    if variables := variables_read(study.index):
        lines.append(f"  Its settings take {listed(variables)} from your environment.")
    for line in lines:
        say(printable(line))


def _summarise(check: Verification, found: CheckOutcome) -> None:
    study = check.study
    lines = [f"{counted(found.points, 'best point')} evaluated again"]
    lines += [
        f"{counted(found.agreements[kind], 'run')} recomputed: {kind.value}"
        for kind in Agreement
        if found.agreements[kind]
    ]
    if found.arithmetic:
        lines.append(f"rounding was allowed for, since {listed(found.arithmetic, _MOST_NAMES)}")
    if others := len(study.runs) - len(check.checkable):
        lines.append(f"{counted(others, 'run')} left out, as stored as failed or as not repeatable")
    if lacking := study.size - len(study.runs):
        lines.append(f"{counted(lacking, 'run')} of the plan not stored")
    say(printable(f"{study.folder.name}:"), bold=True)
    for line in lines:
        say(printable(f"  {line}"))


def _conclude(differences: Sequence[str], obstacles: Sequence[str]) -> int:
    for heading, lines, show in (
        ("Could not be checked:", obstacles, warn),
        ("Verification failed:", differences, complain),
    ):
        if lines:
            show(heading)
            for line in lines[:_MOST_LINES]:
                show(printable(f"  {line}"))
            if len(lines) > _MOST_LINES:
                show(f"  and {len(lines) - _MOST_LINES:,} more")
    if differences:
        return FAILURE
    if obstacles:
        warn("Not verified. If data is lacking, name its folder with --data DIR.")
        return BAD_INPUT
    say("Verified.", bold=True)
    return 0
