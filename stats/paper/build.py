"""Writes the exhibits that a paper.yaml describes into a folder."""

import hashlib
import json
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from optcore.wording import nearest
from stats.analysis.result import Analysis
from stats.analysis.steps import analyse
from stats.analysis.wording.names import paper_names
from stats.dataset import AlgorithmInfo, Dataset
from stats.errors import InputError, UnclearInputError
from stats.inputs import read_inputs
from stats.own_files import ForeignFileError, OwnFiles, Write
from stats.paper.description import PaperDescription
from stats.paper.document import numbers_tex, paper_tex
from stats.paper.exhibit import Exhibit
from stats.paper.kinds import FIGURES, TABLES
from stats.paper.material import Material, in_paper_order
from stats.paper.panels import figure_floats, figure_pages
from stats.paper.study_code import StudyCode
from stats.paper.word import word_tables
from stats.report.figures.fonts import lacking_note
from stats.report.latex import table_floats
from stats.report.print_form import print_forms
from stats.report.table_layout import FittedTable, fit_table

PAPER, NUMBERS, WORD, TIMES = "paper.tex", "numbers.tex", "tables.docx", "times.json"
REPLAYS = "replays.json"

_MOST_WAITING = 12  # tables, before a page break makes LaTeX place them

_log = logging.getLogger("stats")


class WrittenExhibit(NamedTuple):
    """An exhibit's name, "table" or "figure", its number of floats, and its results' caveats."""

    name: str
    role: str
    floats: int
    caveats: Sequence[str]


def build_paper(
    paper: PaperDescription,
    out: Path,
    code: StudyCode,
    progress: Callable[[WrittenExhibit], None] = lambda exhibit: None,
) -> None:
    """Write every file, which together replace the last build's, and never a file of the user's."""
    files = OwnFiles(out, "paper")
    texts = {PAPER, NUMBERS, *(f"{e.name}.tex" for e in paper.exhibits)}
    files.check(texts)
    planned = texts.union(files.recorded())
    for given in (path for exhibit in paper.exhibits for path in map(Path, exhibit.inputs)):
        if given.resolve() in {out.resolve() / name for name in planned}:
            raise ForeignFileError(f"will not replace {given}, which is an input")
    results, times, replays = _Results(), _Kept(files, TIMES), _Kept(files, REPLAYS)
    materials = _materials(paper, results, code, times, replays)
    floats, tables, numbers = {}, list[FittedTable](), dict[Sequence[str], str]()
    with files.rewriting() as write:
        for material in materials:
            name, role = material.exhibit.name, _role(material.exhibit)
            with _about(material.exhibit):
                if role == "table":
                    own = _write_tables(material, write)
                    floats[name] = sum(len(fitted.pages) for fitted in own)
                    tables += own
                else:
                    floats[name] = _write_figure(material, write)
            numbers |= {(name, *key): text for key, text in material.numbers.items()}
            progress(WrittenExhibit(name, role, floats[name], results.caveats(material.exhibit)))
        write(NUMBERS, numbers_tex(numbers, paper.area).encode())
        write(PAPER, paper_tex(paper.document_class, paper.area, floats).encode())
        if tables:
            write(WORD, word_tables(tables, paper.area))
        if times.used:
            write(TIMES, json.dumps(times.used, indent=1).encode())
        if replays.used:
            write(REPLAYS, json.dumps(replays.used).encode())


class _Results:
    """Datasets and analyses, each made once however many exhibits show it."""

    def __init__(self) -> None:
        self._datasets: dict[str, Dataset] = {}
        self._analyses: dict[str, Analysis] = {}

    def dataset(self, exhibit: Exhibit) -> Dataset:
        key = json.dumps([exhibit.inputs, exhibit.reading], sort_keys=True, default=str)
        if key not in self._datasets:
            self._datasets[key] = read_inputs(exhibit.inputs, **exhibit.reading)
        return self._datasets[key]

    def analysis(self, exhibit: Exhibit) -> Analysis:
        if (key := self._key(exhibit)) not in self._analyses:
            self._analyses[key] = analyse(self.dataset(exhibit), **exhibit.testing)
        return self._analyses[key]

    def caveats(self, exhibit: Exhibit) -> list[str]:
        analysis = self._analyses.get(self._key(exhibit))
        return [*analysis.caveats, *analysis.dataset.joining_caveats] if analysis else []

    def _key(self, exhibit: Exhibit) -> str:
        asked = [exhibit.inputs, exhibit.reading, exhibit.testing]
        return json.dumps(asked, sort_keys=True, default=str)


class _Kept:
    """Measurements in a file, so that a new build neither changes them nor pays for them again."""

    def __init__(self, files: OwnFiles, name: str) -> None:
        content = (files.folder / name).read_bytes() if files.owns(name) else b""
        self._earlier: dict[str, Any] = json.loads(content or "{}")
        self.used: dict[str, Any] = {}

    def __call__(self, what: Any, measure: Callable[[], Any]) -> Any:
        key = hashlib.sha256(json.dumps(what, sort_keys=True).encode()).hexdigest()[:16]
        if key not in self.used:
            self.used[key] = self._earlier.get(key) or measure()
        return self.used[key]


def _materials(
    paper: PaperDescription, results: _Results, code: StudyCode, times: _Kept, replays: _Kept
) -> list[Material]:
    """Read all inputs first. An algorithm's name and colour in one then hold in all exhibits."""
    datasets = []
    for exhibit in paper.exhibits:
        with _about(exhibit):
            datasets.append(in_paper_order(results.dataset(exhibit), exhibit, paper.order))
    infos = [info for dataset in reversed(datasets) for info in dataset.algorithms]
    by_label = {info.label: info for info in sorted(infos, key=lambda info: info.id is not None)}
    names = paper_names(list(by_label.values())) | _of_variants(infos, paper.names) | paper.names
    colours = {info.label: info.colour for info in infos if info.colour} | paper.colours
    for label in (label for label in paper.order if label not in by_label):
        _log.warning("no exhibit has %r; the nearest is %r", label, nearest(label, by_label))
    materials = []
    for exhibit, dataset in zip(paper.exhibits, datasets, strict=True):
        own: dict[str, str] = {}
        for label in (info.label for info in dataset.algorithms):
            if (first := own.setdefault(names[label], label)) != label:
                raise InputError(
                    f"exhibit {exhibit.name}: {first} and {label} are both called {names[label]}"
                )
        analysed = partial(results.analysis, exhibit)
        materials.append(
            Material(
                exhibit, dataset, names, colours, paper.other_names, analysed, code, times, replays
            )
        )
    return materials


def _of_variants(infos: Sequence[AlgorithmInfo], names: Mapping[str, str]) -> dict[str, str]:
    """Return names for the variants of the ablated algorithms that the paper has named."""
    return {
        info.label: names[whole] + info.label.removeprefix(whole)
        for info in infos
        if (whole := info.ablation.get("of", "")) in names and info.label.startswith(f"{whole} ")
    }


@contextmanager
def _about(exhibit: Exhibit) -> Iterator[None]:
    """Put the exhibit's name before an error, and word the options as paper.yaml has them."""
    try:
        yield
    except UnclearInputError as error:
        lines = [f"exhibit {exhibit.name}: {error.cause}", "Add the keys of the right reading:"]
        for answer in error.choices:
            keys = ", ".join(f"{key}: {json.dumps(value)}" for key, value in answer.options.items())
            lines += [f"  {answer.words}", f"    {keys}"]
        raise InputError("\n".join(lines)) from error
    except InputError as error:
        raise InputError(f"exhibit {exhibit.name}: {str(error).removeprefix('--')}") from error


def _role(exhibit: Exhibit) -> str:
    return "table" if exhibit.kind in TABLES else "figure"


def _write_tables(material: Material, write: Write) -> list[FittedTable]:
    exhibit = material.exhibit
    tables = TABLES[exhibit.kind].build(material)
    labels = {info.label for info in material.dataset.algorithms}
    fitted, floats = [], []
    for index, table in enumerate(tables, start=1):
        named = table.named({label: material.names[label] for label in labels})
        forms = print_forms(named, material.other_names)
        if caption := exhibit.caption:
            caption += f": {material.problem_name(table.problems[0])}" if len(tables) > 1 else ""
            forms = [replace(form, title=caption) for form in forms]
        fitted.append(fit_table(forms, exhibit.area))
        label = exhibit.name if index == 1 else f"{exhibit.name}.{index}"
        floats.append(table_floats(fitted[-1], label, wide=exhibit.wide))
        if index % _MOST_WAITING == 0:
            floats.append(r"\clearpage")
    write(f"{exhibit.name}.tex", "\n".join([*floats, ""]).encode())
    return fitted


def _write_figure(material: Material, write: Write) -> int:
    exhibit = material.exhibit
    columns = exhibit.count("columns", 1, most=8) if "columns" in exhibit.options else None
    panels = FIGURES[exhibit.kind].build(material)
    caption, order = panels.caption(exhibit.caption), list(material.styles().values())
    widths, lacking = {}, set[str]()
    for index, page in enumerate(figure_pages(panels, caption, exhibit.area, columns, order), 1):
        stem = exhibit.name if index == 1 else f"{exhibit.name}+{index}"
        write(f"{stem}.pdf", page.pdf)
        write(f"{stem}.png", page.png)
        widths[f"{stem}.pdf"], lacking = page.width, lacking | page.lacking
    if lacking:
        _log.warning("%s", lacking_note(lacking).partition(" The SVG")[0])
    source = figure_floats(exhibit.name, widths, caption, exhibit.area, wide=exhibit.wide)
    write(f"{exhibit.name}.tex", f"{source}\n".encode())
    return len(widths)
