"""Figures as SVG. The parts that many figures of a report have in common are drawn only once."""

import io
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import IdentityTransform

_UNDATED = dict.fromkeys(["Date", "Creator", "Format", "Type"])
_END = "</svg>\n"
_PREFIX = "\0"  # stands for what makes a part's ids unique in each figure


class SharedPart(NamedTuple):
    """Artists to draw over a figure, moved by `x` and `y` points. Equal keys draw alike."""

    key: Hashable
    artists: Callable[[], Iterable[Artist]]
    x: float = 0.0
    y: float = 0.0


def shared_text(text: Text) -> SharedPart:
    """Return a text as a part, so that the same words in the same form are laid out only once."""

    def at_origin() -> list[Artist]:
        copy = Text(0, 0, text.get_text())
        copy.update_from(text)
        copy.set(rotation_mode=text.get_rotation_mode())
        copy.set(figure=text.figure, transform=IdentityTransform(), visible=True)
        return [copy]

    form = text.get_horizontalalignment(), text.get_verticalalignment(), text.get_rotation()
    key = text.get_text(), text.get_fontproperties().copy(), text.get_color(), *form
    return SharedPart(key, at_origin, *text.get_transform().transform(text.get_position()))


class SvgWriter:
    """Writes figures under one set of Matplotlib's settings, and keeps their shared parts."""

    def __init__(self) -> None:
        self._parts: dict[Hashable, str] = {}

    def svg(self, figure: Figure, parts: Sequence[SharedPart]) -> bytes:
        width, height = figure.bbox.size
        pieces = list(_drawn([figure], width, height))
        for index, part in enumerate(parts):
            if part.key not in self._parts:
                _, body = _drawn(part.artists(), 0, 0)
                body = re.sub('<g id="[^"]*"', "<g", body)
                self._parts[part.key] = re.sub(
                    "<[^>]*>", lambda tag: re.sub('( id="|href="#)', rf"\1{_PREFIX}", tag[0]), body
                )
            own = self._parts[part.key].replace(_PREFIX, f"part{index}_")
            pieces.append(f'<g transform="translate({part.x:.2f} {height - part.y:.2f})">{own}</g>')
        return "".join([*pieces, _END]).encode()


class _SvgRenderer(RendererSVG):
    """Matplotlib's SVG renderer, which here remembers the sizes of texts between figures."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return _text_size(s, prop.copy(), ismath)


_text_size = lru_cache(maxsize=4096)(text_to_path.get_text_width_height_descent)


def _drawn(artists: Iterable[Artist], width: float, height: float) -> tuple[str, str]:
    """Return the head and the body of an SVG file, without its closing tag."""
    text = io.StringIO()
    renderer = _SvgRenderer(width, height, text, metadata=_UNDATED)
    head = text.getvalue()
    for artist in artists:
        artist.draw(renderer)
    renderer.finalize()
    return head, _compact(text.getvalue().removeprefix(head).removesuffix(_END))


def _compact(svg: str) -> str:
    """Halve an SVG by cutting its coordinates to a hundredth of a point, and its indentation."""

    def cut(attribute: re.Match[str]) -> str:
        return re.sub(r"(?<=\.\d\d)\d+", "", attribute[0]).replace("\n", "")

    return re.sub(r">\n +<", "><", re.sub(r'<path d="[^"]*"', cut, svg)).strip()
