"""Inspecting a C or C++ file, and finding the files that go with it."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from optcore.algorithms.adapters.code_records import CCode
from optcore.algorithms.adapters.inspection.data_files import named_files
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.inspection.texts import BENCHMARK, RANDOM, digest_of, refuse_gaps
from optcore.algorithms.adapters.spec import (
    REVISION,
    CallSpec,
    CodeRefusedError,
    NoDefault,
    Parameter,
)
from optcore.algorithms.adapters.toolchains import C_SUFFIXES, compiler_version
from optcore.wording import listed

TOLD_EVERYTHING = frozenset({"objective", "lower", "upper", "dim", "budget", "seed"})

_TEXT_OR_COMMENT = re.compile(
    r"""("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|//[^\n]*|/\*.*?\*/""", re.S
)
_INCLUDE = re.compile(r'^\s*#\s*include\s*"([^"]+)"', re.MULTILINE)
_SETTING = re.compile(r'\boptrial_setting\s*\(\s*"(\w+)"\s*,\s*([^;\n]*?)\)')
_CODE_SUFFIXES = (*C_SUFFIXES, ".h", ".hpp", ".hh", ".hxx", ".inl")


class Body(NamedTuple):
    """Where a function's body stands in the code."""

    start: int
    end: int


def code_of(content: bytes) -> str:
    """Return a file without its comments, and with its lines where they were."""
    text = content.decode("latin-1").replace("\r\n", "\n")
    return _TEXT_OR_COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n") or " ", text)


def definition_of(name: str, code: str) -> Body | None:
    """Return the body of the function whose name matches a pattern, if the code defines one."""
    header = re.search(rf"\b(?:{name})\s*\([^;{{}}()]*\)\s*\{{", code)
    return block_at(code, header.end() - 1) if header else None


def block_at(code: str, start: int) -> Body:
    """Return the inside of the braces that open at `start`."""
    depth = 0
    for brace in re.finditer(r'"(?:\\.|[^"\\\n])*"|[{}]', code[start:]):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return Body(start + 1, start + brace.start())
    return Body(start + 1, len(code))


def companions(entry: Path, read: Callable[[Path], bytes]) -> set[Path]:
    """Return a file, what it includes, the sources beside those that share a header, and its data.

    A benchmark's own source stays out, since the study's problem stands in for it.
    """
    found, waiting = set(), {entry}
    while waiting:
        found |= waiting
        included = {other for path in waiting for other in _included(path, read, entry.parent)}
        headers = {path for path in included | found if path.suffix not in C_SUFFIXES}
        beside = {
            path
            for folder in {header.parent for header in headers}
            for path in folder.iterdir()
            if path.suffix in C_SUFFIXES and path.is_file() and path not in found | included
        }
        sharing = {
            path
            for path in beside
            if _included(path, Path.read_bytes, entry.parent) & headers
            and not definition_of("main|optrial_search", code_of(path.read_bytes()))
        }
        waiting = {path for path in (included | sharing) - found if not _is_benchmark(path)}
    strings = (s for path in found for s in re.findall(r'"([^"\n]+)"', code_of(read(path))))
    data = named_files(entry.parent, strings)
    return found | {path for path in data if path.suffix not in _CODE_SUFFIXES}


def _included(path: Path, read: Callable[[Path], bytes], root: Path) -> set[Path]:
    names = [name.replace("\\", "/") for name in _INCLUDE.findall(code_of(read(path)))]
    places = ([path.parent / name, root / name] for name in names if name != "optrial.h")
    existing = (next(filter(Path.is_file, pair), None) for pair in places)
    return {found.resolve() for found in existing if found}


def _is_benchmark(path: Path) -> bool:
    code = code_of(path.read_bytes())
    return bool(definition_of(BENCHMARK.pattern, code)) and not definition_of("main", code)


def inspect_c(entry: str, files: Mapping[str, bytes], origin: str) -> CallSpec:
    """Return how to call the `optrial_search` of `entry`, one of the files."""
    codes = {name: code_of(files[name]) for name in files if name.endswith(_CODE_SUFFIXES)}
    everything = "\n".join(codes.values())
    refuse_gaps(entry, codes[entry])
    if not definition_of("optrial_search", everything):
        cause = "does not define optrial_search, which optrial.h declares"
        if definition_of("main", everything):
            cause = "has a main of its own, in which optrial cannot tell where one run begins"
        raise CodeRefusedError(f"{entry} {cause}", origin)
    included = {name.replace("\\", "/") for name in _INCLUDE.findall(everything)}
    present = {PurePosixPath(name).name for name in files}
    benchmarks = sorted(set(re.findall(rf"\b({BENCHMARK.pattern})\s*\(", everything)))
    absent = {name for name in included if PurePosixPath(name).name not in present}
    sources = CCode(
        entry,
        dict(files),
        units=[
            name
            for name in sorted(codes)
            if name.endswith(C_SUFFIXES)
            and name != entry
            and PurePosixPath(name).name not in {PurePosixPath(one).name for one in included}
        ],
        stand_ins=benchmarks,
        benchmark_files=sorted(name for name in absent if re.search("(?i)cec|test_func", name)),
    )
    version = compiler_version(entry)
    remarks = [f"compiled by {version}"]
    if others := sorted(files.keys() - {entry}):
        remarks[0] += f", with {listed(others, 7)}"
    remarks += [f"{name} = the study's problem" for name in benchmarks]
    return CallSpec(
        PurePosixPath(entry).stem,
        "compiled",
        sources,
        _settings(everything),
        revision=f"{REVISION}+{version.replace(' ', '-')}+{digest_of(files)}",
        origin=origin,
        implied=TOLD_EVERYTHING,
        is_random=bool(RANDOM.search(everything)),
        programs={"compiler": version},
        remarks=tuple(remarks),
    )


def _settings(code: str) -> tuple[Parameter, ...]:
    found = {name: Parameter(name, _number(text)) for name, text in _SETTING.findall(code)}
    roles = read_roles(list(found.values()), {}, ("population", "iterations"))
    return tuple(p._replace(role=roles.get(p.name, "setting")) for p in found.values())


def _number(text: str) -> float | NoDefault:
    try:
        return float(text)
    except ValueError:
        return NoDefault.OPTIONAL
