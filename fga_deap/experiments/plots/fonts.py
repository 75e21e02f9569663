"""Finding fonts for the letters that matplotlib's own lacks, such as Chinese or Hindi."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

_PLAIN = ("Regular", "Book", "Normal")


def fit_fonts(figure: Any) -> None:
    """Let each text of a figure, or of axes, fall back on the installed fonts that have its letters."""
    from matplotlib.font_manager import findfont, get_font
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            own = get_font(findfont(text.get_fontproperties()))
            lacking = [letter for letter in text.get_text() if not own.get_char_index(ord(letter))]
            families = [*text.get_fontfamily(), *filter(None, map(_family_with, lacking))]
            text.set_fontfamily(list(dict.fromkeys(families)))


@contextmanager
def missing_letters_ignored() -> Iterator[None]:
    """A name in a script that no font has is drawn as boxes, which say so well enough."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


@cache
def _family_with(letter: str) -> str | None:
    from matplotlib.font_manager import fontManager

    for path, font in _installed():
        if font.get_char_index(ord(letter)):
            if all(entry.fname != path for entry in fontManager.ttflist):  # newer than matplotlib's list
                fontManager.addfont(path)
            return font.family_name
    return None


@cache
def _installed() -> list[tuple[str, Any]]:
    """The fonts that can be drawn at any size, plain ones without serifs first."""
    from matplotlib.font_manager import findSystemFonts
    from matplotlib.ft2font import FT2Font

    fonts = []
    for path in sorted(findSystemFonts()):
        with suppress(OSError, RuntimeError):
            if (font := FT2Font(path)).scalable and "lastresort" not in path.lower():
                fonts.append((path, font))
    return sorted(
        fonts, key=lambda entry: (entry[1].style_name not in _PLAIN, "sans" not in entry[0].lower())
    )
