"""MATLAB's syntax, as far as it takes to find statements and assignments."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from optcore.algorithms.adapters.spec import NoDefault
from optcore.decoding import NotTextError, decode
from optcore.errors import ConfigError

_BLOCK_COMMENT = r"^[ \t]*[%#]\{[ \t]*$(?s:.*?)^[ \t]*[%#]\}[ \t]*$"
_STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"[^"\n]*\""""
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|(\.\.\..*\n)|{_BLOCK_COMMENT}|[%#].*", re.MULTILINE)
_HEADER = re.compile(r"function\b\s*(?:(?:\[[^\]]*\]|\w+)\s*=\s*)?([\w.]+)\s*(?:\(([^)]*)\))?")
_ASSIGNMENT = re.compile(
    r"(?:(?:par)?for\b\s*(?P<bracket>\()?\s*)?"
    r"(?P<target>\[[^\]=]*\]|[A-Za-z][\w.]*(?P<index>\s*[({][^=]*[)}][\w.]*)?)\s*=(?!=)\s*"
)
_OPENING = re.compile(r"(if|for|parfor|while|switch|try|arguments|do|unwind_protect)\b(?!\s*=)")
_CLOSING = re.compile(r"(end(if|for|while|switch|_try_catch|_unwind_protect)?$|until\b)")
_LOOPS = ("for", "parfor", "while", "do")


class Statement(NamedTuple):
    """One statement, with comments blanked.

    Attributes:
        start: Where it begins in the file's text.
        function: How many function headers stand before it, or are it.
        blocks: The keywords of the blocks that it is inside, outermost first.
    """

    text: str
    start: int
    function: int
    blocks: tuple[str, ...]

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def in_loop(self) -> bool:
        return any(block in _LOOPS for block in self.blocks)


class Assignment(NamedTuple):
    """A statement that gives variables a value, or the head of a `for` loop.

    Attributes:
        names: The variables, each with its fields, as `params.MaxIt`.
        is_whole: No index stands after the name.
        start: Where the value begins in the file's text.
    """

    names: tuple[str, ...]
    value: str
    start: int
    is_whole: bool
    is_loop: bool
    statement: Statement


def text_of(name: str, content: bytes) -> str:
    """Return a file's text, with plain line ends."""
    try:
        return decode(content)[0]
    except NotTextError as error:
        raise ConfigError(f"{name} {error}") from None


def code_of(text: str) -> str:
    """Return the text with blanks for comments and continuations, so that every place is kept."""

    def blanked(found: re.Match[str]) -> str:
        return found[1] or re.sub(r"[\s\S]" if found[2] else ".", " ", found[0])

    return _STRING_OR_COMMENT.sub(blanked, text)


def without_strings(code: str) -> str:
    """Return the code with blanks inside its quotes."""
    return re.sub(_STRING, lambda found: f"'{' ' * (len(found[0]) - 2)}'", code)


def strings_of(code: str) -> list[str]:
    return [found[1:-1] for found in re.findall(_STRING, code)]


def words_of(code: str) -> set[str]:
    return set(re.findall(r"[A-Za-z]\w*", code))


def statements_of(text: str) -> list[Statement]:
    """Split a file's text at the line ends, semicolons and commas that no bracket holds."""
    code = code_of(text) + "\n"
    found, blocks = [], list[str]()
    start = depth = function = 0
    for mark in re.finditer(r"[\n;,()\[\]{}]", without_strings(code)):
        if mark[0] not in "\n;,":
            depth = depth + 1 if mark[0] in "([{" else max(depth - 1, 0)
            continue
        if depth:
            continue
        piece = code[start : mark.start()]
        piece = re.sub(r"^\s*(else|try|otherwise)\s+(?=\w+\s*=)", lambda m: " " * len(m[0]), piece)
        begin, start = start + len(piece) - len(piece.lstrip()), mark.end()
        if not (piece := piece.strip()):
            continue
        if re.match(r"function\b", piece):
            function, blocks = function + 1, []
        found.append(Statement(piece, begin, function, tuple(blocks)))
        if opening := _OPENING.match(piece):
            blocks.append(opening[1])
        if _CLOSING.match(piece) or re.search(r"\send$", piece):
            del blocks[-1:]
    return found


def assignments_of(statements: list[Statement]) -> Iterator[Assignment]:
    for statement in statements:
        if "arguments" not in statement.blocks and (found := _ASSIGNMENT.match(statement.text)):
            target, value = found["target"], statement.text[found.end() :]
            if found["bracket"]:
                value = value.removesuffix(")")
            if target.startswith("["):
                names = tuple(re.findall(r"[A-Za-z][\w.]*|~", re.sub(r"\(.*?\)", "", target)))
            else:
                names = (re.split(r"[\s({]", target)[0],)
            is_whole, is_loop = not re.search("[({]", target), found.start("target") > 0
            yield Assignment(
                names, value, statement.start + found.end(), is_whole, is_loop, statement
            )


def header_of(statement: Statement) -> tuple[str, list[str]] | None:
    """Return the name and the arguments of the function that a statement opens, if it opens one."""
    found = _HEADER.match(statement.text)
    if not found:
        return None
    listed = [word.partition("=")[0].strip() for word in (found[2] or "").split(",")]
    listed = [word for word in listed if word and word != "varargin"]
    return found[1], [f"ignored{i}" if word == "~" else word for i, word in enumerate(listed, 1)]


def literal_of(value: str) -> Any:
    """Return a number or a truth value that is written out, or else `NoDefault.OPTIONAL`."""
    value = value.strip()
    if value in ("true", "false"):
        return value == "true"
    if re.fullmatch(r"[-+]?\d+", value):
        return int(value)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", value):
        return float(value)
    return NoDefault.OPTIONAL


def edited(text: str, edits: list[tuple[int, int, str]]) -> str:
    """Return the text with each span replaced, and every later line under its old number."""
    for start, end, new in sorted(edits, reverse=True):
        lost = text.count("\n", start, end) - new.count("\n")
        text = text[:start] + " ...\n" * lost + new + text[end:]
    return text
