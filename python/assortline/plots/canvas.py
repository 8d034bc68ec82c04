"""What the pictures share: the axis, its colours, and labels that fit."""

from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import numpy as np

from assortline.display import digits
from assortline.display.table import printable
from assortline.model import checks
from assortline.model.record import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# Blue against orange, so that colour-blind readers can tell good from bad.
DARK, MID, PALE = "#17527d", "#5b9fcf", "#cfe3f2"
WARM, GREY = "#d9662b", "#b9bfc6"

_LONGEST_NAME = 18
_LETTER_WIDTH = 0.62  # of the font size


def prepare(ax: "Axes | None") -> "Axes":
    """The given axis or a new one, without its top and right edges."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(8, 4), layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        checks.refuse("ax", "one Matplotlib axis", ax)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def letters_across(ax: "Axes") -> float:
    """Roughly how many letters fit across the axis."""
    from matplotlib import rcParams

    return float(ax.bbox.width * 72 / ax.figure.dpi / (_LETTER_WIDTH * rcParams["font.size"]))


def legend(ax: "Axes") -> None:
    """Put the legend above the axis, where it hides nothing."""
    from matplotlib import rcParams

    handles, labels = ax.get_legend_handles_labels()
    # Its letters are smaller and narrower than the digits that the count allows for.
    room, widths = 1.15 * letters_across(ax), [len(label) + 5 for label in labels]
    fitting = (n for n in range(len(labels), 1, -1) if sum(map(max, np.array_split(widths, n))) < room)
    columns = next(fitting, 1)
    spacing: dict[str, Any] = {
        "handlelength": 1.2,
        "handletextpad": 0.5,
        "columnspacing": 1.4,
        "borderpad": 0,
    }
    size = 0.9 * rcParams["font.size"]
    ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize=size,
        **spacing,
    )


def number_ticks(axis: "Axis", most: int = 6, *, whole: bool = False) -> None:
    """Label an axis with plain numbers: no offset, and thousands separated."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(
        MaxNLocator(max(most, 2), integer=whole, steps=[1, 2, 5, 10], min_n_ticks=1 if whole else 2)
    )
    # The locator's arithmetic leaves a speck where it means zero.
    axis.set_major_formatter(
        lambda value, _: digits.number(value * (abs(value) > 1e-9 * np.ptp(axis.get_view_interval())), 12)
    )


def name_ticks(ax: "Axes", positions: Floats, names: Sequence[str]) -> None:
    """Label the x axis with as many of these names as there is room for, slanted if they must be."""
    labels = _shortened([printable(name) for name in names])
    letters = (positions - ax.get_xlim()[0]) / np.ptp(ax.get_xlim()) * letters_across(ax)
    longest = max(map(len, labels), default=0)
    slanted = longest > 3 and np.diff(letters).min(initial=np.inf) < longest
    room = 2.6 if slanted else longest + 0.2
    kept: list[int] = []
    for at, letter in enumerate(letters):
        if not kept or letter - letters[kept[-1]] >= room:
            kept.append(at)
    slant: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    ax.set_xticks(positions[kept], [labels[at] for at in kept], parse_math=False, usetex=False, **slant)


def say(ax: "Axes", sentence: str) -> "Axes":
    """Write a sentence in place of a picture with nothing to show."""
    ax.text(0.5, 0.5, sentence, transform=ax.transAxes, ha="center", va="center")
    ax.set(xticks=[], yticks=[])
    return ax


def _shortened(names: list[str]) -> list[str]:
    """Long names lose the words that all begin with, and then their middles."""
    if len(names) > 1 and max(map(len, names)) > _LONGEST_NAME:
        columns = zip(*(name.split(" ") for name in names), strict=False)
        shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, columns)]
        # The last of them stays, since "size 9" says more than "9".
        cut = len(" ".join(shared[:-1]))
        names = [f"…{name[cut + 1 :]}" for name in names] if cut else names
    return [
        name if len(name) <= _LONGEST_NAME else f"{name[:7]}…{name[8 - _LONGEST_NAME :]}" for name in names
    ]
