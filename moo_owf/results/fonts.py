"""Fonts for the letters in users' names that Matplotlib's own font lacks, such as Chinese ones."""

import contextlib
import warnings
from collections.abc import Iterable
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text


def add_fallback_fonts(texts: Iterable[Text]) -> None:
    """Let each text fall back on installed fonts that have its letters.

    Letters that no font has get one warning for the process, in place of Matplotlib's for each letter and figure.
    """
    for text in texts:
        families = {letter: _family_with(letter) for letter in text.get_text() if not letter.isascii()}
        fallbacks = {family for family in families.values() if family}
        if fallbacks - set(text.get_fontfamily()):
            text.set_fontfamily([*text.get_fontfamily(), *sorted(fallbacks)])
        for letter in (letter for letter, family in families.items() if family is None):
            warnings.filterwarnings("ignore", rf"Glyph {ord(letter)} |Matplotlib currently does not support")
            _warn_once()


@cache
def _family_with(letter: str) -> str | None:
    """The first installed family that has a letter: empty if the usual font has it, and None if no font does."""
    if get_font(findfont(FontProperties())).get_char_index(ord(letter)):
        return ""
    return next((family for family, letters in _installed().items() if ord(letter) in letters), None)


@cache
def _installed() -> dict[str, frozenset[int]]:
    """The letters of each family's upright font. Those most like the usual font come first."""
    families: dict[str, frozenset[int]] = {}
    for font in sorted(fontManager.ttflist, key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name)):
        if font.style == "normal" and font.name not in families and "Last Resort" not in font.name:
            with contextlib.suppress(OSError, RuntimeError):  # removed since it was listed, or damaged
                families[font.name] = frozenset(get_font(font.fname).get_charmap())
    return families


@cache
def _warn_once() -> None:
    warnings.warn(
        "Figures show boxes for letters that no installed font has. Install a font for that script, such as Noto Sans "
        "CJK, and delete fontlist*.json in the folder matplotlib.get_cachedir().",
        stacklevel=1,
    )
