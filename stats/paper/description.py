"""Reading paper.yaml."""

import inspect
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml

from optcore.errors import ConfigError
from optcore.settings import as_list
from optcore.yaml_text import yaml_text
from stats.colours import checked_colour
from stats.errors import InputError, reading
from stats.inputs import read_inputs
from stats.paper.document import CLASSES
from stats.paper.exhibit import Exhibit, checked_choice, checked_count, checked_mapping
from stats.paper.kinds import FIGURES, TABLES
from stats.report.table_layout import MILLIMETRE, PrintArea

_POINTS = {"mm": MILLIMETRE, "cm": 10 * MILLIMETRE, "in": 72.27, "pt": 1.0}
_STYLE = ("class", "text_width", "text_height", "column_width", "font_size", "digits")
_READING = tuple(inspect.signature(read_inputs).parameters)[1:]
_TESTING = ("control", "alpha", "signs")
_COMMON = ("table", "figure", "from", "caption", "math", "digits", "width")
_RESERVED = ("paper", "numbers")
_MOST_DIGITS = 17


@dataclass(frozen=True)
class PaperDescription:
    """What paper.yaml says. `order`, `names` and `colours` are of the algorithms, by label.

    `other_names` are those of problems, variables and settings.
    """

    document_class: str
    area: PrintArea
    order: list[str]
    names: dict[str, str]
    colours: dict[str, str]
    other_names: dict[str, str]
    exhibits: list[Exhibit]


class _Loader(yaml.SafeLoader):
    """Keeps the digits of numbers as they are written, and refuses a key that is given twice."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    raise InputError(f"line {key.start_mark.line + 1}: {key.value} is given twice")
                seen.add(key.value)
                key.tag = "tag:yaml.org,2002:str"  # an algorithm may be called NO
        return super().construct_mapping(node, deep)


_Loader.add_constructor("tag:yaml.org,2002:float", lambda _, node: Decimal(node.value))


def read_description(path: Path) -> PaperDescription:
    """Read and check the file, or raise InputError with the place of the fault."""
    with reading(path):
        content = path.read_bytes()
    try:
        return parse_description(yaml_text(path, content, ("evaluations",)), path.parent)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = "; put text with a backslash in 'single quotes'" if "escape" in str(error) else ""
        raise InputError(f"{path}, line {line}: {error.problem}{hint}") from error
    except ArithmeticError as error:
        raise InputError(f"{path}: a number is not finite, or not a plain decimal") from error
    except (ConfigError, InputError, yaml.YAMLError) as error:
        raise InputError(f"{path}: {error}") from error


def parse_description(text: str, folder: Path) -> PaperDescription:
    """Return what the text of a paper.yaml in this folder says."""
    keys = ("style", "algorithms", "names", "exhibits")
    top = checked_mapping("the file", yaml.load(text, _Loader), keys)
    style = checked_mapping("style", top.get("style"), _STYLE)
    given = top.get("algorithms")
    given = dict.fromkeys(map(str, given)) if isinstance(given, list) else given
    algorithms = _entries("algorithms", given, ("name", "colour", "math"))
    others = _entries("names", top.get("names"), ("name", "math"))
    entries = {
        name: checked_mapping(f"the exhibit {name}", entry)
        for name, entry in checked_mapping("exhibits", top.get("exhibits")).items()
    }
    if not entries:
        raise InputError("there are no exhibits; add one such as main: {table: results, from: DIR}")
    _check_names(list(entries))
    texts = [(entry, "name") for entry in (*algorithms.values(), *others.values())]
    texts += [(entry, "caption") for entry in entries.values()]
    formulas = frozenset(formula for entry, key in texts for formula in _formulas(entry, key))
    document_class = checked_choice("class", style.get("class", "article"), list(CLASSES))
    area = replace(_area(style, CLASSES[document_class].area), formulas=formulas)
    exhibits = []
    for name, entry in entries.items():
        try:
            exhibits.append(_exhibit(name, {"digits": style.get("digits")} | entry, area, folder))
        except InputError as error:
            raise InputError(f"exhibit {name}: {error}") from error
    return PaperDescription(
        document_class,
        area,
        order=list(algorithms),
        names=_names(algorithms),
        colours={a: checked_colour(e["colour"], a) for a, e in algorithms.items() if "colour" in e},
        other_names=_names(others),
        exhibits=exhibits,
    )


def _entries(what: str, given: Any, keys: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    """Return each label's entry, for which a name alone may stand."""
    return {
        label: {"name": entry}
        if isinstance(entry, str)
        else checked_mapping(f"{what}: {label}", entry, keys)
        for label, entry in checked_mapping(what, given).items()
    }


def _names(entries: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    return {label: _text("name", own["name"]) for label, own in entries.items() if "name" in own}


def _text(key: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal) or value == "":
        raise InputError(f"{key} must be text, not {value!r}; put it in quotes")
    return str(value).strip()


def _formulas(entry: Mapping[str, Any], key: str) -> list[str]:
    """Return what stands between dollar signs in a text whose entry says `math: true`."""
    if not isinstance(entry.get("math", False), bool):
        raise InputError(f"math must be true or false, not {entry['math']}")
    if not entry.get("math"):
        return []
    text = str(entry.get(key, ""))
    formulas = re.findall(r"\$[^$]+\$", text)
    braces = (re.sub(r"\\.|[^{}]", "", formula) for formula in formulas)
    if text.count("$") != 2 * len(formulas) or any(b.count("{") != b.count("}") for b in braces):
        raise InputError(f"the dollar signs or braces of {text!r} are not in pairs")
    if not text.isprintable():
        raise InputError(f"{text!r} has lost a backslash; put it in 'single quotes'")
    return formulas


def _check_names(names: list[str]) -> None:
    """An exhibit's name is that of its files and labels, also where case does not count."""
    taken = set(_RESERVED)
    for name in names:
        if not re.fullmatch(r"[A-Za-z0-9][\w-]{0,99}", name, re.ASCII):
            raise InputError(f"name an exhibit with letters, digits, - and _ only, not {name!r}")
        if name.lower() in taken:
            raise InputError(f"an exhibit cannot be called {name}, since {name}.tex is taken")
        taken.add(name.lower())


def _length(key: str, value: Any) -> float:
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(mm|cm|in|pt)", str(value))
    points = float(found[1]) * _POINTS[found[2]] if found else 0.0
    if not 50 * MILLIMETRE <= points <= 1000 * MILLIMETRE:
        raise InputError(
            f"{key} must be a length from 50mm to 1000mm, with mm, cm, in or pt, not {value}"
        )
    return points


def _area(style: Mapping[str, Any], usual: PrintArea) -> PrintArea:
    """Return the class's page, with what the style says in its place."""
    area = usual
    if "text_width" in style:
        width = _length("text_width", style["text_width"])
        height = min(max(1.25 * width, 190 * MILLIMETRE), 235 * MILLIMETRE)
        area = PrintArea(width, height, usual.column and usual.column * width / usual.width)
    if "text_height" in style:
        area = replace(area, height=_length("text_height", style["text_height"]))
    if "column_width" in style:
        area = replace(area, column=_length("column_width", style["column_width"]))
    size = str(style.get("font_size", 8)).removesuffix("pt")
    return replace(area, font_size=int(checked_choice("font_size", size, ("7", "8", "9", "10"))))


def _exhibit(name: str, entry: dict[str, Any], area: PrintArea, folder: Path) -> Exhibit:
    if ("table" in entry) == ("figure" in entry):
        raise InputError("give either table or figure, as in table: results")
    role, kinds = ("table", TABLES) if "table" in entry else ("figure", FIGURES)
    kind = checked_choice(role, entry[role], list(kinds))
    own = {*kinds[kind].keys}
    if role == "figure" and not isinstance(entry.get("columns"), str | dict):
        own.add("columns")  # of panels; as text it is the layout of an input's table
    checked_mapping(f"the {role} {kind}", entry, sorted({*_COMMON, *_READING, *_TESTING, *own}))
    if not as_list(entry.get("from")):
        raise InputError("say where its results are, as in from: studies/main")
    width, wide = entry.get("width", "text"), True
    if width == "column" and area.column:
        area, wide = replace(area, width=area.column), False
    elif width not in ("text", "column"):
        points = min(_length("width, unless it is text or column,", width), area.width)
        area, wide = replace(area, width=points), not area.column or points > area.column
    digits = entry["digits"]
    return Exhibit(
        name,
        kind,
        inputs=tuple(_input(_text("from", each), folder) for each in as_list(entry["from"])),
        reading={k: _reading(k, v) for k, v in entry.items() if k in _READING and k not in own},
        testing={key: _testing(key, entry[key]) for key in _TESTING if entry.get(key) is not None},
        options={key: value for key, value in entry.items() if key in own},
        caption=_text("caption", entry["caption"]) if "caption" in entry else None,
        digits=digits if digits is None else checked_count("digits", digits, _MOST_DIGITS),
        area=area,
        wide=wide,
    )


def _input(text: str, folder: Path) -> str:
    """Return a path from the paper's folder, or as it is a name such as published:cec2017."""
    path = folder / Path(text).expanduser()
    return text if re.match(r"[a-z]{2,}:", text) and not path.exists() else str(path)


def _reading(key: str, value: Any) -> Any:
    """Return an option in the form that the command line of `optrial stats` gives it."""
    if key in ("maximize", "minimize") and not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, not {value}")
    if value is None or key in ("maximize", "minimize", "runs"):
        return value
    if isinstance(value, dict) and key in ("columns", "rename"):
        return {old: _text(key, new) for old, new in value.items()}
    if isinstance(value, list) and key in ("algorithms", "problems", "dims"):
        return [_text(key, each) for each in value]
    return _text(key, value)


def _testing(key: str, value: Any) -> Any:
    if key == "alpha" and re.fullmatch(r"[\d.]+([eE]-?\d+)?", str(value)):
        return float(Decimal(value))
    return _text(key, value)
