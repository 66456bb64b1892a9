"""Reading a design as it is copied out of a paper, a spreadsheet or LaTeX."""

import re

from optcore.decoding import tidy
from optcore.errors import ConfigError
from optcore.number_text import NUMBER, TIMES, ambiguity, plain_powers, plain_signs

_POWER_ALONE = re.compile(r"(?<![\w.])(?=10[\^⁺⁻⁰¹²³⁴-⁹])")
_SEPARATORS = re.compile(r"""[][(){}&|\\;"']|,(?!\d)|(?<!\d),""")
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
    """Return the values in a text, with numbers as `float` takes them and shapes as in W14X90."""
    text = plain_signs(tidy(text).replace("$", ""))
    text = plain_powers(re.sub(r"([-+]) +(?=[\d.])", r"\1", text))  # - 19.5
    text = plain_powers(_POWER_ALONE.sub("1x", text))
    text = re.sub(rf"(?<=\d){TIMES}(?=\d)", "X", text)  # W14 x 90
    text = re.sub(r"\b[wW]\s+(?=\d+X)", "W", text)  # W 14X90
    words = _SEPARATORS.sub(" ", text).split()
    if _has_decimal_commas(words):
        return [word.replace(",", ".") for word in words]
    values = " ".join(words).replace(",", " ").split()
    return ["W" + value if re.fullmatch(r"\d+X[\d.]+", value) else value for value in values]


def _has_decimal_commas(words: list[str]) -> bool:
    """Whether this is `0,05 0,36 11` rather than `1,2,3`: something else separates the values."""
    with_comma = [word for word in words if "," in word]
    if len(words) < 2 or not with_comma or any("." in word for word in with_comma):
        return False
    if not all(map(NUMBER[","].fullmatch, with_comma)):
        return False
    if all(map(ambiguity, with_comma)):
        raise ConfigError(f"{ambiguity(with_comma[0])}; write it without the comma")
    return not any("." in word for word in words)
