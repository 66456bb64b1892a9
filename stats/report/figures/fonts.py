"""Installed fonts for the characters that the figures' own font lacks.

An SVG holds text, for which its viewer finds a font. A PDF must carry the glyphs.
"""

import unicodedata
from functools import cache

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

OWN_FAMILY = "DejaVu Sans"


def fallbacks(text: str) -> tuple[list[str], set[str]]:
    """Return the font families that this text needs, and the characters that cannot be set."""
    own = _characters(font_manager.findfont(OWN_FAMILY))
    lacking = {c for c in text if ord(c) not in own and c.isprintable()}
    families = [OWN_FAMILY]
    for path in _installed() if lacking else ():
        if found := {c for c in lacking if ord(c) in _characters(path)}:
            families.append(_family(path))
            if not (lacking := lacking - found):
                break
    if matplotlib.__version_info__ < (3, 11):  # which sets every script from left to right
        lacking |= {c for c in text if unicodedata.bidirectional(c) in ("R", "AL")}
    return families, lacking


def lacking_note(characters: set[str]) -> str:
    shown = " ".join(sorted(characters)[:8]) + (" …" if len(characters) > 8 else "")
    return (
        f"The PDF figures cannot show {shown}: that needs an installed font which has them, such "
        "as one of the Noto family, and for right-to-left scripts Matplotlib 3.11. The SVG figures "
        "keep these names as text."
    )


@cache
def _installed() -> list[str]:
    """Return the paths of the installed fonts, plain ones first.

    It looks afresh, since Matplotlib's own list misses fonts installed after its first use.
    """
    paths = font_manager.findSystemFonts()
    styled = ("bold", "italic", "oblique", "thin", "light", "black", "serif")
    return sorted(paths, key=lambda path: (any(word in path.lower() for word in styled), path))


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    name = font.family_name.lower().replace(" ", "")
    drawn = font.scalable and "lastresort" not in name and "color" not in name  # not by outlines
    return frozenset(font.get_charmap()) if drawn else frozenset()


@cache
def _family(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name
