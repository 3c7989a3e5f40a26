"""Text as matplotlib's fonts draw it: what can be shown, how wide it is, and its outline."""

import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

# It comes with matplotlib, so pictures look the same everywhere.
FAMILY = "DejaVu Sans"
# Its glyphs are boxes that stand for whole scripts.
_PLACEHOLDER_FAMILY = "Last Resort"
# These scripts keep each letter's shape and place whatever its neighbours: Latin, Greek, Cyrillic, punctuation, signs.
_SEPARATE_LETTERS = (range(0x20, 0x300), range(0x370, 0x483), range(0x2010, 0x2028), range(0x20A0, 0x2300))
# The joiners are part of the spelling in Persian and the Indic scripts.
_JOINERS = "\u200c\u200d"
_LONGEST_NAME = 40


class Outline(NamedTuple):
    """A path for text of size 1 that starts at the origin, with y upwards."""

    vertices: NDArray[np.float64]
    codes: NDArray[np.uint8]
    width: float


def printable(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name on one line, shortened in the middle if need be.

    A character that no font on this system has is written as its code, so that names still differ.
    """
    spaced = unicodedata.normalize("NFC", " ".join(name.split()))
    shown = "".join(c for c in spaced if c in _JOINERS or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    if len(shown) > longest:
        shown = f"{shown[: longest // 2]}…{shown[1 - longest // 2 :]}"
    return "".join(c if _family_with(c) else f"[U+{ord(c):04X}]" for c in shown)


def font(text: str, size: float, bold: bool) -> FontProperties:
    """The font for printable text, at a size in points, falling back on others for what the first lacks."""
    families = dict.fromkeys([FAMILY, *(_family_with(c) or FAMILY for c in text)])
    # Other families may have no bold, and DejaVu's own bold lacks some scripts.
    weight = "bold" if bold and all(_has(FAMILY, c, "bold") for c in text) else "normal"
    return _properties(list(families), weight, size)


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
    return text if text and (text.isascii() or all(map(_stands_alone, text))) else [text]


@cache
def _stands_alone(character: str) -> bool:
    return any(ord(character) in block for block in _SEPARATE_LETTERS) and _has(FAMILY, character, "bold")


@lru_cache(maxsize=4096)
def _outline(text: str, bold: bool) -> Outline:
    properties = font(text, text_to_path.FONT_SCALE, bold)
    vertices, codes = text_to_path.get_text_path(properties, text) if text.strip() else ([], [])
    if len(text) == 1 and _stands_alone(text):
        face = font_manager.get_font(font_manager.findfont(properties))
        face.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
        width = face.load_char(ord(text)).linearHoriAdvance / 0x10000
    else:
        width = text_to_path.get_text_width_height_descent(text, properties, ismath=False)[0]
    points = np.array(vertices, dtype=float).reshape(-1, 2) / text_to_path.FONT_SCALE
    return Outline(points, np.array(codes, dtype=np.uint8), width / text_to_path.FONT_SCALE)


def _properties(families: list[str], weight: str, size: float) -> FontProperties:
    # Everything is spelt out, since what is left out comes from the user's rcParams.
    return FontProperties(families, style="normal", variant="normal", weight=weight, stretch="normal", size=size)


@cache
def _family_with(character: str) -> str | None:
    if _has(FAMILY, character, "normal"):
        return FAMILY
    regular = (entry for entry in font_manager.fontManager.ttflist if (entry.weight, entry.style) == (400, "normal"))
    others = {entry.name for entry in regular if not entry.name.startswith((_PLACEHOLDER_FAMILY, "LastResort", "."))}
    in_order = sorted(others, key=lambda name: ("Sans" not in name, name))
    return next((family for family in in_order if _has(family, character, "normal")), None)


@cache
def _font_file(family: str, weight: str) -> str:
    return font_manager.findfont(_properties([family], weight, 10.0), fallback_to_default=False)


@lru_cache(maxsize=8192)
def _has(family: str, character: str, weight: str) -> bool:
    try:
        face: FT2Font = font_manager.get_font(_font_file(family, weight))
    except (OSError, RuntimeError, ValueError):  # A font that was removed or is damaged.
        return False
    return bool(face.scalable and face.get_char_index(ord(character)))
