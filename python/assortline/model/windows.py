"""Which shoppers each product reaches, as values of the CDF: the form in which the engines see a market."""

from typing import NamedTuple

import numpy as np

from assortline.model.market import Market
from assortline.model.record import Floats


class Windows(NamedTuple):
    """The borders between products in quantile space, for locations in rising order.

    Attributes:
        low: F(b_j - L).
        high: F(b_j + L).
        middle: F((b_j + b_(j+k+1)) / 2) at ``[j, k]`` where those two windows overlap, and ``high[j]``
            where they do not. So it is product j's upper border while the k products after it are sold out.
            It has as many columns as the most later windows that any one overlaps, which may be none.
    """

    low: Floats
    high: Floats
    middle: Floats

    @classmethod
    def of(cls, market: Market, locations: Floats) -> "Windows":
        size, tolerance = len(locations), market.tolerance
        starts, ends = locations - tolerance, locations + tolerance
        # Products meant to be exactly 2L apart may be a rounding error closer.
        slack = 1e-12 * tolerance + 4 * np.spacing(np.abs(locations))
        overlapped = np.maximum(np.searchsorted(starts, ends - slack) - np.arange(size) - 1, 0)
        first, step = np.nonzero(np.arange(overlapped.max(initial=0)) < overlapped[:, None])
        points = np.concatenate([starts, ends, (locations[first] + locations[first + step + 1]) / 2])
        order = np.argsort(points, kind="stable")
        shares = np.empty_like(points)
        # The engines need a CDF that never falls, which rounding in a library's need not give.
        shares[order] = np.maximum.accumulate(np.clip(market.preferences.cdf(points[order]), 0, 1))
        low, high = shares[:size], shares[size : 2 * size]
        apart = np.flatnonzero(np.append(overlapped[:-1] == 0, False))
        high[apart] = np.minimum(high[apart], low[apart + 1])
        middle = np.repeat(high[:, None], overlapped.max(initial=0), axis=1)
        middle[first, step] = shares[2 * size :]
        return cls(low, high, middle)

    @property
    def first_choice_shares(self) -> Floats:
        """The share of shoppers whose first choice is each product: p_j, equation 3."""
        if not self.middle.size:
            return self.high - self.low
        upper = self.middle[:, 0]
        lower: Floats = np.maximum(self.low, np.append(0.0, upper[:-1]))
        return upper - lower

    @property
    def overlap(self) -> bool:
        """Whether any shopper would accept two of the products."""
        return bool((self.low[1:] < self.high[:-1]).any())

    def as_lists(self) -> tuple[list[float], list[float], list[float]]:
        """The three arrays, flat, as the expectation engines take them."""
        return self.low.tolist(), self.high.tolist(), self.middle.ravel().tolist()
