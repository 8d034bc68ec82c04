"""A study's rows as arrays with an axis for each parameter of its grid."""

from collections.abc import Sequence

import numpy as np

from assortline.model.record import Floats
from assortline.study.grid import PARAMETERS, Grid
from assortline.study.row import METHODS, Row

# Profits closer than this share of one unit's price count as equal: 0.02 in the paper's instances.
_TIE = 0.002


class Columns:
    """Each numeric column by name, in the shape of the grid."""

    def __init__(self, grid: Grid, rows: Sequence[Row]) -> None:
        self.grid, self.rows = grid, rows
        self.names = tuple(rows[0].numbers())
        table = np.array([list(row.numbers().values()) for row in rows], dtype=np.float64)
        table.setflags(write=False)
        self._arrays = {name: table[:, at].reshape(grid.shape) for at, name in enumerate(self.names)}

    def __getitem__(self, name: str) -> Floats:
        return self._arrays[name]

    @property
    def tie(self) -> Floats:
        """The difference in profit that is too small, or too uncertain, to count."""
        errors = np.max([self[f"{method}_std_error"] for method in METHODS], axis=0)
        tie: Floats = np.maximum(_TIE * self["price"], 2 * errors)
        return tie

    def share_of_bound(self, money: Floats) -> Floats:
        """An amount as a share of the paper's bound, or 0 where no plan is profitable."""
        return share_of(money, self["controlled"])

    def describe(self, position: int) -> str:
        """What sets one instance apart from the others."""
        return self.rows[position].instance.describe(self.grid.varied)


def share_of(part: Floats, whole: Floats) -> Floats:
    """``part / whole``, or 0 where the whole is not above 0."""
    return np.where(whole > 0, part / np.where(whole > 0, whole, 1), 0.0)


def means_along(values: Floats, parameter: str) -> Floats:
    """The mean at each value of one parameter, over all the others."""
    axis = PARAMETERS.index(parameter)
    means: Floats = np.moveaxis(values, axis, 0).reshape(values.shape[axis], -1).mean(axis=1)
    return means
