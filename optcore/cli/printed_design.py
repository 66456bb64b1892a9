"""Reading a design as it is copied out of a paper, a spreadsheet or LaTeX."""

import re

from optcore.errors import ConfigError

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_TIMES = r"\s*(?:[xX×✕*·⋅]|\\times|\\cdot)\s*"
_POWER = r"[{(]?([-+]?\d+)[})]?"
_REWRITES = (
    (r"[$\u200b\ufeff]", ""),
    (r"[−–—‐‑]", "-"),
    (r"[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS)),
    (r"([-+]) +(?=[\d.])", r"\1"),  # - 19.5
    (_TIMES + r"10(?:\^|(?=[-+]))" + _POWER, r"e\1"),  # 1.2 x 10^{-3}
    (r"(?<![\w.])10\^" + _POWER, r"1e\1"),  # 10^-3
    (r"(?<=\d) ?[eEdD] ?(?=[-+]\d)", "e"),  # 1.2E -03
    (r"(?<=\d)" + _TIMES + r"(?=\d)", "X"),  # W14 x 90
    (r"\b[wW]\s+(?=\d+X)", "W"),  # W 14X90
    (r"""[][(){}&|\\;"']|,(?!\d)|(?<!\d),""", " "),
)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_NAME = re.compile(r"([^][\s,;=(){}]+)\s*=")


def read_values(text: str) -> list[str] | dict[str, str]:
    """Split a design into plain numbers and shape names: in order, or by name if `d=0.05 ...`."""
    start, *named = _NAME.split(text)
    if not named:
        return _split(text)
    names, values = named[::2], _split(" ".join(named[1::2]))
    if len(names) == 1 and len(values) > 1:  # x = (1, 2, 3)
        return values
    if _split(start) or any(len(_split(value)) != 1 for value in named[1::2]):
        raise ConfigError("give the values either in order, or each as NAME=VALUE")
    for name in names:
        if names.count(name) > 1:
            raise ConfigError(f"{name} is given twice")
    return dict(zip(names, values, strict=True))


def _split(text: str) -> list[str]:
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    words = text.split()
    if _has_decimal_commas(words):
        return [word.replace(",", ".") for word in words]
    values = " ".join(words).replace(",", " ").split()
    return ["W" + value if re.fullmatch(r"\d+X[\d.]+", value) else value for value in values]


def _has_decimal_commas(words: list[str]) -> bool:
    """Whether this is `0,05 0,36 11` rather than `1,2,3`: something else separates the values."""
    with_comma = [word for word in words if "," in word]
    if len(words) < 2 or not with_comma or not all(map(_DECIMAL_COMMA.fullmatch, with_comma)):
        return False
    if all(map(_MAYBE_THOUSANDS.fullmatch, with_comma)):
        word = with_comma[0]
        readings = f"{word.replace(',', '.')} or {word.replace(',', '')}"
        raise ConfigError(f"{word!r} could mean {readings}; write it without the comma")
    return not any("." in word for word in words)
