"""The text of a sweep or structure file, checked for what YAML would misread in silence.

To YAML, ``20.000`` is 20 and ``[0,5, 0,7]`` is four numbers, so the text is scanned first.
"""

import logging
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from optcore.decoding import NotTextError, decode
from optcore.errors import ConfigError
from optcore.number_text import ambiguity, plain_signs


class _Written(NamedTuple):
    """A scalar, or what stands in the brackets of an innermost list, with its line and key."""

    line: int
    key: str
    text: str
    is_list: bool


def yaml_text(path: Path, content: bytes, counts: Collection[str]) -> str:
    """Return a file's text, or raise `ConfigError` with a message that leaves out its name.

    `counts` are the keys of large or whole numbers, under which 10.000 may well mean 10000.
    """
    try:
        text, guessed = decode(content)
    except NotTextError as error:
        raise ConfigError(str(error)) from None
    text = _without_tabs(text.replace("\u2212", "-"))
    doubts = []
    for line, key, written, is_list in _scan(text):
        if guessed and not written.isascii():
            raise ConfigError(
                f"line {line}: the file is not in UTF-8, so {written[:40]!r} may be misread; "
                "save it as UTF-8"
            )
        if key in counts:
            check_count(f"line {line}: {key}", written)
        elif is_list and (pair := _decimal_commas(written)):
            if written.count(",") > 2:  # three numbers may be a point in space, typed in haste
                raise ConfigError(
                    f"line {line}: {pair!r} may be one number or two; write decimal points, or "
                    "put a space after every comma"
                )
            _note(f"{path}, line {line}: {pair} was read as two numbers")
        elif written.endswith(".000") and ambiguity(written):
            doubts.append(f"line {line}: {written} was read as {written[:-4]}, not as thousands")
    if doubts:  # a file with fixed decimals has many
        _note(f"{path}, {doubts[0]}" + (", and others likewise" if len(doubts) > 1 else ""))
    return text


def check_count(name: str, written: str) -> None:
    """Refuse a count, or a rule or list of them, in which a point may stand for thousands."""
    for found in re.findall(r"(?<![0-9.])[0-9]+\.[0-9]+(?![0-9.eE])", written):
        if cause := ambiguity(found):
            raise ConfigError(f"{name}: {cause}; write it as one of these")


@lru_cache(maxsize=256)
def _note(remark: str) -> None:
    """Log a remark once, however often the file is read."""
    logging.getLogger("optcore").warning("note: %s", remark)


def _without_tabs(text: str) -> str:
    """Return the text with one level of its own indentation for each tab."""
    indents = re.findall(r"^ +(?=[^\s#])", text, re.MULTILINE)
    return text.expandtabs(min([8, *map(len, indents)]))


def _scan(text: str) -> Iterator[_Written]:
    """Yield what is written, up to any fault in the YAML, which its loader explains better."""
    key, is_key, opened = "", False, None
    with suppress(yaml.YAMLError):
        for token in yaml.scan(text, yaml.CBaseLoader):
            start: Any = token.start_mark  # Every scanned token has its marks.
            end: Any = token.end_mark
            line = start.line + 1
            if isinstance(token, yaml.ScalarToken):
                yield _Written(line, "" if is_key else key, token.value, is_list=False)
                key = token.value.lower() if is_key else key
            elif isinstance(token, yaml.FlowSequenceStartToken):
                opened = end.index
            elif isinstance(token, yaml.FlowSequenceEndToken) and opened is not None:
                items = re.sub("#.*", "", text[opened : start.index])
                yield _Written(line, key, items, is_list=True)
                opened = None
            is_key = isinstance(token, yaml.KeyToken)


def _decimal_commas(items: str) -> str | None:
    """Return the first pair of a list such as `1,62, 1,80`, whose commas are of two kinds."""
    groups = re.split(r",\s+", plain_signs(items).strip())
    if not all(re.fullmatch(r"[+-]?[0-9]+(,[0-9]+)?", group) for group in groups):
        return None
    return next((group for group in groups if "," in group and len(groups) > 1), None)
