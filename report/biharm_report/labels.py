"""Text that Matplotlib draws as it stands."""

import textwrap

from matplotlib import font_manager, rcParams

from .text import escaped, plain

rcParams["text.usetex"] = False  # whatever the user's matplotlibrc says


def literal(text: object, width: int = 50) -> str:
    """Spells out what the font lacks. A legend would drop a label that starts with "_"."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    drawable = "".join(c if font.get_char_index(ord(c)) else escaped(c) for c in plain(text))
    lines = textwrap.fill(drawable, width).replace("$", r"\$")
    return " " + lines if lines.startswith("_") else lines
