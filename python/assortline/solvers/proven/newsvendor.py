"""One stock facing one demand: the piece from which every bound is built."""

import numpy as np
from numpy.typing import ArrayLike

from assortline.model import demand
from assortline.model.record import Floats, Ints

# What a bound gives away to floating-point error, as a share of the money at stake.
ROUNDING = 1e-9


def best_stock(fractile: ArrayLike, mean: ArrayLike, cv: float) -> Ints:
    """The newsvendor's quantity, also for a fractile that has been rounded up to 1."""
    return demand.quantile(np.minimum(fractile, 1 - 1e-14), mean, cv)


def unit_margin_profit(fractile: ArrayLike, mean: ArrayLike, cv: float) -> Floats:
    """The newsvendor's best profit when r - v is 1: the demand in the slowest ``fractile`` of seasons."""
    stock = best_stock(fractile, mean, cv)
    return demand.expected_sales(stock, mean, cv) - (1 - np.asarray(fractile, np.float64)) * stock
