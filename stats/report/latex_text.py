"""Text as LaTeX prints it with any engine: how to write it, and how wide it comes out."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from optcore.wording import printable

_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # not an argument of \\ or a rule
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\dots{}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}",
    "−": "$-$", "²": "$^2$", "³": "$^3$", "°": r"$^\circ$", "†": r"\dag{}", "‡": r"\ddag{}",
    "±": r"$\pm$", "×": r"$\times$", "·": r"$\cdot$", "≈": r"$\approx$", "∞": r"$\infty$",
    "≤": r"$\leq$", "≥": r"$\geq$", "▲": r"$\bigtriangleup$", "▼": r"$\bigtriangledown$",
    "§": r"\S{}", "¶": r"\P{}",
}  # fmt: skip
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_PLAIN = re.compile(r"[A-Za-z0-9 .,+/()−]*")
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"

_EMS = {
    character: ems
    for characters, ems in (
        ("il.,:;!'`‘’|[]·", 0.28), ("jf", 0.31), (" \xa0-", 0.34), ("Irst()²³", 0.4),
        ("cez†‡§", 0.45), ('ago0123456789/*$–?"{}\\', 0.5), ("Jkqvxy", 0.53), ("bdhnpuS_", 0.56),
        ("LZF", 0.66), ("EPB", 0.71), ("CTw", 0.73), ("ARHNUVXY", 0.75), ("m%#", 0.84),
        ("M▲▼", 0.92), ("W—∞", 1.03), ("…", 1.2),
    )
    for character in characters
}  # fmt: skip
"""The widths of Computer Modern's characters at 10 pt, which are above those of Times."""

_USUAL_EMS, _CODE_POINT_EMS, _BOLD = 0.79, 4.8, 1.16


def escape(text: str, formulas: Collection[str] = ()) -> str:
    """Return LaTeX that prints the text. What no standard font has appears as its code point.

    `formulas`, such as "$x_1$", are those that the user has declared, and they stay as they are.
    """
    if not formulas:
        return _escaped(text)
    return "".join(
        piece if piece in formulas else _escaped(piece) for piece in split_at(formulas, text)
    )


def split_at(formulas: Collection[str], text: str) -> list[str]:
    """Return the pieces of a text: by turns, plain text and one of the formulas."""
    if not formulas:
        return [text]
    return re.split(f"({'|'.join(map(re.escape, sorted(formulas)))})", text)


def _escaped(text: str) -> str:
    if _PLAIN.fullmatch(text):  # as most of a report's hundred thousand cells are
        return text.replace("−", _ESCAPES["−"])
    escaped = "".join(map(_character, unicodedata.normalize("NFC", printable(text))))
    return escaped if "--" not in text else re.sub("-(?=-)", "-{}", escaped)


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii():
        return character
    base, *accents = list(unicodedata.normalize("NFKD", character))
    if base in _GREEK and not accents:
        name = unicodedata.name(base).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if base.isupper() else name.lower()}$"
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS and base.isalpha():
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return _character(base) if base.isascii() and not accents else f"{{[U+{ord(character):04X}]}}"


def text_width(text: str, size: float, bold: bool = False) -> float:
    """Return about the most points that the text takes. Small type is wider for its size."""
    return _ems(text) * size * (1 + 0.0155 * max(10 - size, 0) ** 2) * (_BOLD if bold else 1)


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    return sum(_EMS.get(character) or _rare_ems(character) for character in text)


def _rare_ems(character: str) -> float:
    return _CODE_POINT_EMS if _character(character).startswith("{[U+") else _USUAL_EMS
