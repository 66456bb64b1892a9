"""A YAML or JSON file as mappings, lists and text, however it was saved.

Every scalar stays text until a number is asked for. The guesses of YAML itself would make `1e4` a
string, `010` the number 8 and a group called `no` a boolean.
"""

import json
import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml
from yaml.composer import Composer

from optcore.errors import ConfigError
from optcore.number_text import ambiguity, read_number
from optcore.wording import one_line
from optcore.yaml_text import yaml_text

MOST_BYTES = 10_000_000

_QUOTES = str.maketrans("\u201c\u201d", '""')  # as word processors type them
_NULLS = ("", "~", "null", "Null", "NULL")


def read(path: Path) -> Any:
    """Return the file's content. A null is None, and a key that is given twice is an error."""
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"cannot be read: {error.strerror}") from None
    if len(raw) > MOST_BYTES:
        raise ConfigError(f"is larger than the limit of {MOST_BYTES // 10**6} MB")
    text = yaml_text(path, raw, counts=["modulus"]).translate(_QUOTES)
    if not text.strip():
        raise ConfigError("is empty")
    try:
        return _json(text) if path.suffix.lower() == ".json" else _yaml(text)
    except RecursionError:
        raise ConfigError("is nested too deeply") from None


def plain_name(name: str) -> str:
    """Return a name on one line and in one spelling, so that equal-looking names are equal."""
    visible = re.sub(r"[\x00-\x1f\ud800-\udfff]", " ", name)
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def as_number(text: str) -> float:
    """Return the number or the fraction, such as 1/300, that the text spells; otherwise NaN."""
    top, slash, bottom = plain_name(text).partition("/")
    try:
        return _decimal(top.strip()) / (_decimal(bottom.strip()) if slash else 1.0)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _decimal(text: str) -> float:
    """Read a number as Python does, or in a spelling that has one meaning: 0,25 or 210 000."""
    if not ambiguity(text):
        for mark in ".,":
            if (value := read_number(text, mark)) is not None:
                return value
    return float(text)


def _invalid(text: str, line: int, language: str, cause: str) -> ConfigError:
    content = (text.split("\n")[line - 1 : line] or [""])[0].strip()
    return ConfigError(f"line {line} ({content[:40]!r}) is not valid {language}: {cause}")


def _mapping(pairs: Iterable[tuple[str, Any]], where: str = "") -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for given, value in pairs:
        key = plain_name(given)
        if key in mapping:
            raise ConfigError(f"{key!r} is given twice{where}")
        mapping[key] = value
    return mapping


def _json(text: str) -> Any:
    try:
        return json.loads(
            text, object_pairs_hook=_mapping, parse_float=str, parse_int=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise _invalid(text, error.lineno, "JSON", error.msg) from None


def _yaml(text: str) -> Any:
    try:
        documents = [each for each in yaml.load_all(text, _TextLoader) if each is not None]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = str(error.problem)
        if error.context_mark and error.context_mark.line + 1 != line:
            cause += f" {error.context} from line {error.context_mark.line + 1}"
        raise _invalid(text, line, "YAML", cause) from None
    except yaml.YAMLError as error:
        raise ConfigError(f"is not a text file: {one_line(error)}") from None
    if len(documents) != 1:
        raise ConfigError(f"must hold one YAML document, not {len(documents)}")
    return documents[0]


class _TextLoader(Composer, yaml.CBaseLoader):
    """PyYAML's loader of plain text, with nulls and merge keys, that refuses a repeated key.

    It composes in Python, where deep nesting raises an error; in C it would crash.
    """

    def __init__(self, text: str) -> None:
        yaml.CBaseLoader.__init__(self, text)
        Composer.__init__(self)

    def construct_scalar(self, node: Any) -> Any:
        return None if node.value in _NULLS and not node.style else node.value

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        where = f" in the block from line {node.start_mark.line + 1}"
        pairs = self.construct_pairs(node, deep=True)
        if not all(isinstance(key, str) for key, _ in pairs):
            raise ConfigError(f"a key{where} is not a name")
        mapping = _mapping(pairs, where)
        return mapping.pop("<<") | mapping if isinstance(mapping.get("<<"), dict) else mapping
