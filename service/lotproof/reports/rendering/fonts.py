"""Fonts, and fitting text into a width. Sizes and widths are in points."""

from functools import lru_cache

from matplotlib import font_manager, get_data_path
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

# Matplotlib ships it. It is wider than the fonts that a browser would put in its place, so text that fits stays clear.
MAIN_FONT = "DejaVu Sans"


def fallback_fonts(text: str) -> list[str]:
    """Installed fonts for the characters that the main font lacks."""
    main = font_manager.get_font(font_manager.findfont(MAIN_FONT))
    lacking = sorted(code for code in map(ord, set(text)) if not main.get_char_index(code))
    return list(dict.fromkeys(name for name in map(_font_with, lacking) if name))


@lru_cache(4096)
def _font_with(code: int) -> str | None:
    return next((name for name, codes in _installed_fonts() if code in codes), None)


@lru_cache(1)
def _installed_fonts() -> list[tuple[str, frozenset[int]]]:
    """Each upright font and its characters, sans-serif first. Matplotlib's own, for mathematics, are left out."""
    own = get_data_path()
    usual = (font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400)
    paths = {font.name: font.fname for font in usual if not font.fname.startswith(own)}
    names = sorted(paths, key=lambda name: ("Sans" not in name, name))
    return [(name, frozenset(font_manager.get_font(paths[name]).get_charmap())) for name in names]


def width_of(text: str, size: float, bold: bool = False) -> float:
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]) if text else 0.0


def shortened(text: str, room: float, size: float, bold: bool = False) -> str:
    """The text, cut to fit. The cut is in the middle, since names that are alike usually differ at their ends."""
    kept, shown = len(text), text
    while kept > 2 and (width := width_of(shown, size, bold)) > room:
        kept = max(2, min(kept - 1, int(kept * room / width)))
        shown = f"{text[: kept - kept // 2].rstrip()}…{text[len(text) - kept // 2 :].lstrip()}"
    return shown


def wrapped(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    """The text in at most two lines that fit; none if it is empty."""
    end = len(text)
    while end > 1 and (width := width_of(text[:end], size, bold)) > room:
        end = max(1, min(end - 1, int(end * room / width)))
    if end == len(text):
        return [text] if text else []
    end = space if (space := text.rfind(" ", end // 2, end + 1)) > 0 else end
    return [text[:end], shortened(text[end:].lstrip(), room, size, bold)]
