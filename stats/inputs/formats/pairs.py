"""Logs of `name: value` or `name = value` pairs, laid out with a column for each name."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from stats.inputs.formats.grid import Grid
from stats.inputs.vocabulary import is_result
from stats.limits import check_limit

_BETWEEN = re.compile(
    r"[|;]|(?<![:=])\t|,(?![0-9])| - |-->|(?<![:= ]) +(?=[^\W\d]\w*=)|(?<=[0-9]) +(?=[^\W\d]\w*:)"
)
_PAIR = re.compile(r"([^\W\d][^:=]{0,40}?) *[:=]\s*([^:=]+)")
_NUMBERED = re.compile(r"(?i)^\W*(run|trial|iter(?:ation)?|gen(?:eration)?|epoch) #?([0-9]+)\b")
_LIST = re.compile(r"\[[^\[\]]*,[^\[\]]*\]")
_TABLE = re.compile(r"\s*[^:=\n]+([,;\t])[^:=\n]+\n.*\1[-.0-9]+\1[-.0-9]")  # a header, then a row
_UNIT = re.compile(r"(?<=[0-9]) ?(m?s|sec(onds)?)\.?$")


def is_pairs(text: str) -> bool:
    """Whether most lines with a digit have pairs, and several names come again and again."""
    lines = [line for line in text[:50_000].split("\n") if re.search("[0-9]", line)][:200]
    if _TABLE.match(text):
        return False
    pairs = [list(_pairs(line)) for line in lines]
    named = [[name for name, _ in own if not name.startswith("text ")] for own in pairs]
    # The rows of a table have more cells without a name.
    logged = sum(2 * len(names) >= len(own) > 0 for names, own in zip(named, pairs, strict=True))
    counts = Counter(name for names in named for name in names)
    return 4 * logged > 3 * len(lines) and sum(count > 1 for count in counts.values()) > 1


def pairs_grid(text: str, path: Path) -> Grid:
    """Return a row for each record. A name that comes again starts one, which keeps those before.

    So the name of a function holds for all the runs below it. A result holds for one alone.
    """
    records: list[tuple[int, dict[str, str]]] = []
    record: dict[str, str] = {}
    header: dict[str, None] = {}
    last = 0
    for number, line in enumerate(text.split("\n"), start=1):
        for name, value in _pairs(line):
            if name in record:
                records.append((last, record))
                before = list(record)[: list(record).index(name)]
                record = {key: record[key] for key in before if not is_result(key)}
            record[name], header[name], last = value, None, number
            check_limit("cells", len(header) * len(records), path)
    records.append((last, record))
    rows = [[record.get(name, "") for name in header] for _, record in records]
    return Grid([list(header), *rows], [0, *(number for number, _ in records)])


def _pairs(line: str) -> Iterator[tuple[str, str]]:
    """Yield the pairs of a line. What has no name is called by its place, as in `text 1`."""
    line = _LIST.sub("list", re.sub(r'^\[1\] "(.*)"$', r"\1", line))  # as R prints text
    if numbered := _NUMBERED.match(line):
        yield numbered[1], numbered[2]
        line = re.sub(r"^ *[:=] *(?=[-+.0-9])", "value:", line[numbered.end() :])
    for place, piece in enumerate(_BETWEEN.split(line), start=1):
        if pair := _PAIR.fullmatch(piece := piece.strip(" =*#>:")):
            yield pair[1], _UNIT.sub("", pair[2])
        elif re.search(r"\w", piece):
            yield f"text {place}", piece.strip("- ") if " " in piece else piece
