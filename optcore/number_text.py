"""Numbers as people and papers write them: in tables, sweeps, structure files and designs."""

import re

OTHER_MARK = {".": ",", ",": "."}

#: A number, by its decimal mark. The other mark, a space or an apostrophe may group thousands.
NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)(?:[eEdD][+-]?[0-9]+)?|[+-]?(?i:inf|infinity)"
    )
    for mark, other in OTHER_MARK.items()
}
TIMES = r"\s*(?:[×✕xX*·⋅]|\\times|\\cdot)\s*"

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict(zip("０１２３４５６７８９．＋’∗", "0123456789.+'*", strict=True))
    | {"∞": "inf"}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(TIMES + r"10(?: ?\^ ?[({]?([-+]?[0-9]+)[)}]?|([-+][0-9]+|[⁻⁺]?[⁰¹²³⁴-⁹]+))")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def plain_signs(text: str) -> str:
    """Replace typographic minus signs, wide digits and the like."""
    return text if text.isascii() else text.translate(_SIGNS)


def plain_powers(text: str) -> str:
    """Write each `1.2 × 10⁻³` or `1.2E - 03` in a text as `1.2e-3` is written, with plain signs."""
    text = _POWER.sub(lambda m: "e" + (m[1] or m[2]).translate(_RAISED), plain_signs(text))
    return re.sub(r"(?<=[0-9]) ?[eEdD] ?([-+]) ?(?=[0-9])", r"e\1", text)


def for_python(text: str, mark: str) -> str:
    """Return a number that has this decimal mark as `float` and `Decimal` take it."""
    text = re.sub(f"[{OTHER_MARK[mark]} ']", "", plain_signs(text))
    return re.sub("[dD]", "e", text.replace(",", "."))


def read_number(text: str, mark: str) -> float | None:
    """Return the number that the text spells with this decimal mark, or None."""
    text = plain_signs(text)
    return float(for_python(text, mark)) if NUMBER[mark].fullmatch(text) else None


def ambiguity(text: str) -> str | None:
    """Say how a number such as 1.234 may be read in two ways, or return None if it may not."""
    text = plain_signs(text)
    if not _EITHER.fullmatch(text):
        return None
    decimal = f"{float(text.replace(',', '.')):g}"
    return f"{text!r} is ambiguous: it may be {decimal} or {re.sub('[.,]', '', text)}"
