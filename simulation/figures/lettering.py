"""Makes users' names safe to draw: no mathematics, no hidden labels and no missing letters."""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_BUNDLED = "DejaVu Sans"
_ZERO_WIDTH_SPACE = "\u200b"


def shorten(text: str, longest: int = 24) -> str:
    """Cut the middle out of a long name, as names often differ only at their ends."""
    if len(text) <= longest:
        return text
    tail = longest // 3
    return f"{text[: longest - tail - 1]}…{text[-tail:]}"


def literal(text: str, longest: int = 24) -> str:
    """The string with which matplotlib shows ``text`` as typed, in at most ``longest`` letters.

    A letter that no installed font has is spelt as its code, so that names can be told apart.
    """
    spelt = "".join(c if c.isascii() or _family_with(c) else ascii(c)[1:-1] for c in text)
    shown = shorten(spelt, longest).replace("$", r"\$")
    # A legend leaves out a label that starts with an underscore.
    return _ZERO_WIDTH_SPACE + shown if shown.startswith("_") else shown


def families_for(text: str) -> list[str]:
    """The installed font families that draw the letters of ``text`` beyond ASCII."""
    return sorted({family for c in text if not c.isascii() and (family := _family_with(c))})


@cache
def _family_with(letter: str) -> str | None:
    upright = [
        font
        for font in font_manager.fontManager.ttflist
        # Matplotlib's font of last resort draws every letter as a box.
        if font.style == "normal" and not font.name.startswith(("Last Resort", "."))
    ]
    for font in sorted(upright, key=lambda font: (font.name != _BUNDLED, font.name)):
        with suppress(OSError, RuntimeError):
            face = FT2Font(font.fname)
            if face.scalable and face.get_char_index(ord(letter)):
                return font.name
    return None
