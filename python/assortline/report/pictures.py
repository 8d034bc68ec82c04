"""Plots as images inside the page, laid out once for a wide screen and once for a phone."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

_WIDE, _NARROW = 8.6, 3.9  # inches
_INK = "#3d4852"
_STYLE: dict[str, Any] = {
    # The browser draws the text, and it has fonts for every script.
    "svg.fonttype": "none",
    "svg.hashsalt": "assortline",
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "axes.edgecolor": "#b9bfc6",
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], _INK),
}


class Picture(NamedTuple):
    """Two SVG images, as data URLs."""

    wide: str
    narrow: str

    @classmethod
    def of(cls, draw: Callable[..., object], height: float) -> "Picture":
        """What ``draw(ax=...)`` draws, at this height in inches."""
        return cls(_image(draw, _WIDE, height), _image(draw, _NARROW, height))


def _image(draw: Callable[..., object], width: float, height: float) -> str:
    from matplotlib import style
    from matplotlib.figure import Figure

    svg = io.BytesIO()
    # Neither the caller's Matplotlib settings nor their open figures have any part in the page.
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height), layout="constrained")
        draw(ax=figure.add_subplot())
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
