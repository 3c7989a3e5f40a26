"""Text as matplotlib's fonts draw it: what can be shown, how wide it is, and its outline."""

from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import font_manager, ft2font, get_data_path
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

# It comes with matplotlib, so pictures look the same everywhere.
FAMILY = "DejaVu Sans"
_FAMILY_FILES = {"normal": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf"}
# Fonts whose glyphs are boxes that stand for whole scripts, and those that macOS keeps to itself.
_PLACEHOLDERS = ("Last Resort", "LastResort", ".")
# What opening a font that was removed or is damaged raises.
_UNREADABLE = (OSError, RuntimeError, ValueError)
# These scripts keep each letter's shape and place whatever its neighbours: Latin, Greek, Cyrillic, punctuation, signs.
_SEPARATE_LETTERS = (range(0x20, 0x300), range(0x370, 0x483), range(0x2010, 0x2028), range(0x20A0, 0x2300))
_UNHINTED: Any = ft2font.LoadFlags.NO_HINTING if hasattr(ft2font, "LoadFlags") else 2  # before matplotlib 3.10
# Fonts that have stood in for it, which are asked first, so that a name is set in one font.
_stand_ins: list[str] = []


class Outline(NamedTuple):
    """A path for text of size 1 that starts at the origin, with y upwards."""

    vertices: NDArray[np.float64]
    codes: NDArray[np.uint8]
    width: float


def drawable(text: str) -> str:
    """A character that no font on this system has is written as its code, so that names still differ."""
    return text if text.isascii() else "".join(c if _family_with(c) else f"[U+{ord(c):04X}]" for c in text)


def font(text: str, size: float, bold: bool) -> FontProperties:
    """The font for drawable text, at a size in points, falling back on others for what the first lacks."""
    families = dict.fromkeys([FAMILY, *(_family_with(c) or FAMILY for c in text)])
    # Other families may have no bold, and DejaVu's own bold lacks some scripts.
    weight = "bold" if bold and all(_has(FAMILY, c, "bold") for c in text) else "normal"
    return _properties(list(families), weight, size)


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_outline(piece, bold).width for piece in _pieces(text))


def outline(text: str, bold: bool) -> Outline:
    """Put together from remembered letters, which is many times faster than laying the text out."""
    parts = [_outline(piece, bold) for piece in _pieces(text)]
    ends = np.cumsum([part.width for part in parts])
    vertices = np.concatenate([part.vertices for part in parts])
    vertices[:, 0] += np.repeat([0.0, *ends[:-1]], [len(part.codes) for part in parts])
    return Outline(vertices, np.concatenate([part.codes for part in parts]), float(ends[-1]))


def _pieces(text: str) -> str | list[str]:
    text = drawable(text)
    return text if text and (text.isascii() or all(map(_stands_alone, text))) else [text]


@cache
def _stands_alone(character: str) -> bool:
    return any(ord(character) in block for block in _SEPARATE_LETTERS) and _has(FAMILY, character, "bold")


@lru_cache(maxsize=4096)
def _outline(text: str, bold: bool) -> Outline:
    vertices: Any
    codes: Any
    if len(text) == 1 and _stands_alone(text):
        face = font_manager.get_font(_font_file(FAMILY, "bold" if bold else "normal"))
        face.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
        width = face.load_char(ord(text), _UNHINTED).linearHoriAdvance / 0x10000
        vertices, codes = face.get_path()
    else:
        properties = font(text, text_to_path.FONT_SCALE, bold)
        vertices, codes = text_to_path.get_text_path(properties, text) if text.strip() else ([], [])
        width = text_to_path.get_text_width_height_descent(text, properties, ismath=False)[0]
    points = np.array(vertices, dtype=float).reshape(-1, 2) / text_to_path.FONT_SCALE
    return Outline(points, np.array(codes, dtype=np.uint8), width / text_to_path.FONT_SCALE)


def _properties(families: list[str], weight: str, size: float) -> FontProperties:
    # Everything is spelt out, since what is left out comes from the user's rcParams.
    return FontProperties(family=families, style="normal", variant="normal", weight=weight, stretch="normal", size=size)


@cache
def _family_with(character: str) -> str | None:
    for family in (FAMILY, *_stand_ins):
        if _has(family, character, "normal"):
            return family
    for family, characters in _other_fonts():
        if ord(character) in characters and _has(family, character, "normal"):
            _stand_ins.append(family)
            return family
    return None


@cache
def _other_fonts() -> list[tuple[str, NDArray[np.uint32]]]:
    """Each regular font on this system with its characters, those without serifs first."""
    regular = (entry for entry in font_manager.fontManager.ttflist if (entry.weight, entry.style) == (400, "normal"))
    files = {entry.name: entry.fname for entry in regular if not entry.name.startswith(_PLACEHOLDERS)}
    fonts = []
    for family in sorted(files, key=lambda name: ("Sans" not in name, name)):
        with suppress(*_UNREADABLE):
            fonts.append((family, np.fromiter(ft2font.FT2Font(files[family]).get_charmap(), np.uint32)))
    return fonts


@cache
def _font_file(family: str, weight: str) -> str:
    if family == FAMILY:  # matplotlib would compare every font on the system to find it
        return str(Path(get_data_path(), "fonts", "ttf", _FAMILY_FILES[weight]))
    return font_manager.findfont(_properties([family], weight, 10.0), fallback_to_default=False)


@lru_cache(maxsize=8192)
def _has(family: str, character: str, weight: str) -> bool:
    try:
        face = font_manager.get_font(_font_file(family, weight))
    except _UNREADABLE:
        return False
    return bool(face.scalable and face.get_char_index(ord(character)))
