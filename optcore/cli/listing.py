"""The `list` command: algorithms, constraint handlers and problems."""

import inspect
import json
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec

from optcore.algorithm_catalogue import HYBRIDS, id_of_module
from optcore.algorithms import algorithm_ids, get_algorithm
from optcore.algorithms.adapters import libraries
from optcore.algorithms.adapters.base import installed_version
from optcore.algorithms.adapters.inspection.files import file_id
from optcore.cli import layout
from optcore.constraints import HANDLERS, get_handler
from optcore.errors import ConfigError, unknown
from optcore.problems import STRUCTURE_SUFFIXES, get_problem, problem_dims, problem_ids
from optcore.settings import Configurable
from optcore.suites import SUITES
from optcore.wording import counted

_SAMPLE_DIM = 2  # for a problem that takes any dimension


def report(filters: Sequence[str]) -> str:
    """Return everything, or what the filters select. A problem named in full is shown in detail."""
    sections = {"algorithms": algorithm_ids(), "handlers": [*HANDLERS], "problems": problem_ids()}
    files = [word for word in filters if word.lower().endswith(STRUCTURE_SUFFIXES)]
    foreign = [word for word in filters if _is_foreign(word)]
    words = [word.lower().removesuffix("/") for word in filters if word not in (*files, *foreign)]
    chosen = {id for word in (words if filters else sections) for id in _selected(word, sections)}
    algorithms, handlers, problems = ([i for i in ids if i in chosen] for ids in sections.values())
    detailed = [id for id in problems if id in words]
    return layout.paragraphs(
        [
            _with_settings("Algorithms", algorithms, get_algorithm),
            _optional_libraries() if not filters or "algorithms" in words else [],
            *map(_foreign, foreign),
            _with_settings("Constraint handlers", handlers, get_handler),
            _problem_table([id for id in problems if id not in detailed]),
            *(block for id in detailed for block in _problem_details(id, problem_dims(id))),
            *(block for file in files for block in _problem_details(file, ())),
        ]
    )


def _is_foreign(word: str) -> bool:
    return word.lower() in libraries.INSTALL or libraries.is_id(word) or bool(file_id(word))


def _optional_libraries() -> list[str]:
    rows = [
        (name, "installed" if find_spec(name) else command)
        for name, command in libraries.INSTALL.items()
    ]
    return [
        "Libraries of further algorithms; `optrial list NAME` shows what one has",
        *layout.table(rows),
    ]


def _foreign(word: str) -> list[str]:
    """A library's algorithms by name, or one algorithm with its settings and how it is read."""
    if (name := word.lower()) in libraries.INSTALL:
        ids = [f"{name}:{known}" for known in libraries.catalogue(name)]
        return [
            f"{name} {installed_version(name)} has {counted(len(ids), 'algorithm')}; "
            f"`optrial list {ids[0]}` shows the settings of one",
            *(f"  {id}" for id in ids),
        ]
    algorithm = get_algorithm(word)
    reading = algorithm.facts().get("reading", "written for optrial")
    settings = [f"      {key}={_as_yaml(value)}" for key, value in algorithm.settings().items()]
    return [*layout.wrapped(f"{algorithm.id}: {reading}"), *settings]


def _selected(word: str, sections: dict[str, list[str]]) -> list[str]:
    """Return the ids of a section, a suite or a whole id, or else those that contain the word."""
    ids = [id for section in sections.values() for id in section]
    if word in sections:
        return sections[word]
    if word in SUITES:
        return [id for id in ids if id.startswith(f"{word}/")]
    matches = [id for id in ids if word == id.lower()] or [id for id in ids if word in id.lower()]
    if not matches:
        raise unknown("algorithm or problem", word, [*sections, *SUITES, *ids])
    return matches


def _with_settings(title: str, ids: Iterable[str], get: Callable[[str], Configurable]) -> list[str]:
    lines = []
    for id in ids:
        try:
            item = get(id)
        except ConfigError as error:  # its library is not installed
            lines.append(f"  {id}: {error}")
            continue
        accepted = item.allowed()
        mark = " It is one of the papers' hybrids." if id in HYBRIDS else ""
        settings = [(f"{k}={_as_yaml(v)}", accepted[k]) for k, v in item.settings().items()]
        lines += [f"  {id}: {_summary(item)}{mark}", *layout.table(settings, indent=6)]
    return [f"{title}, each with its settings, their defaults and ranges", *lines] if lines else []


def _summary(item: Configurable) -> str:
    """Return the first paragraph of an item's docstring, or of its own module's if it has one."""
    own_module = id_of_module(type(item).__module__)
    docstring = inspect.getdoc(inspect.getmodule(type(item)) if own_module else item) or ""
    return docstring.partition("\n\n")[0].replace("\n", " ")


def _as_yaml(value: object) -> str:
    return layout.number(value) if isinstance(value, float) else json.dumps(value)


def _dims(dims: tuple[int, ...] | None) -> str:
    return "any" if dims is None else ", ".join(map(str, dims))


def _problem_table(ids: Iterable[str]) -> list[str]:
    rows, unavailable = [], {}
    for id in ids:
        dims = problem_dims(id)
        try:
            problem = get_problem(id, dims[0] if dims else _SAMPLE_DIM)
        except ConfigError as error:  # its data are not installed
            unavailable[id.partition("/")[0]] = f"  {error}"
            rows.append((id, _dims(dims), "", "", "", "unavailable: see below"))
            continue
        marks = {
            "maximise": problem.maximize,
            "discrete": len(problem.space.discrete),
            "has a note": problem.details.note,
        }
        best = "" if problem.optimum is None else layout.objective(problem, problem.optimum)
        count, group = str(len(problem.constraint_names)), problem.details.group or ""
        rows.append((id, _dims(dims), count, best, group, ", ".join(m for m in marks if marks[m])))
    if not rows:
        return []
    return [
        "Problems; `optrial list ID` shows one in full",
        *layout.table([("id", "dim", "constraints", "best known", "group", ""), *rows]),
        *unavailable.values(),
    ]


def _problem_details(id: str, dims: tuple[int, ...] | None) -> list[list[str]]:
    """Return the paragraphs on one problem. `dims` is empty for a file, which gives its own."""
    scalable = dims is None or len(dims) > 1
    problem = get_problem(id, (dims[0] if dims else _SAMPLE_DIM) if scalable else None)
    space, best = problem.space, problem.details.optimum_x
    facts = []
    if problem.optimum is not None:
        facts.append(f"Best known: {layout.objective(problem, problem.optimum)}")
    if scalable:
        heading = f"{id}: minimise, dim {_dims(dims)}, each variable {layout.allowed(space, 0)}"
        return [[heading], facts, layout.note(problem)]

    columns = [["variable", *space.names]]
    columns.append(["allowed", *(layout.allowed(space, index) for index in range(space.dim))])
    if best is not None:
        columns.append(["best known", *map(layout.exact, problem.decode(best))])
    if kinds := Counter(map(layout.kind, problem.constraint_names)):
        named = (kind if count == 1 else f"{kind} ({count})" for kind, count in kinds.items())
        facts[:0] = layout.wrapped(f"Constraints: {', '.join(named)}")
    return [
        [layout.heading(problem)],
        layout.table(zip(*columns, strict=True)),
        facts,
        layout.note(problem),
    ]
