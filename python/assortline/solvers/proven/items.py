"""Three bounds on what a catalogue's items can earn when no limit applies."""

import numpy as np

from assortline.model import demand
from assortline.model.market import Market
from assortline.model.products import Terms
from assortline.model.record import Floats
from assortline.model.windows import Windows
from assortline.solvers.proven.newsvendor import best_stock, unit_margin_profit

_MOST_TRIPLES = 100_000


class Items:
    """A catalogue in its market. Positions are counted in expected shoppers."""

    def __init__(self, market: Market, windows: Windows, terms: Terms) -> None:
        self._cv, self._terms = market.arrivals_cv, terms
        self._low, self._high, self._middle = (market.arrivals * shares for shares in windows)
        self._gain = np.maximum(terms.price - terms.cost, 0)
        self._fractile = self._gain / (self._gain + terms.overage)
        # What must be stocked is paid for at the start, and is then free to take or leave.
        certain_loss = np.maximum(terms.overage - np.maximum(terms.margin, 0), 0) * terms.pack_size
        self._committed = float((terms.fixed_cost + certain_loss) @ terms.must_stock)
        self._entry_cost = np.where(terms.must_stock, 0, terms.fixed_cost)

    def separate_bound(self) -> float:
        """Each item sells to everyone in its window. Exact, packs and all, where no windows overlap."""
        terms, shoppers = self._terms, self._high - self._low
        packs = best_stock(self._fractile, shoppers, self._cv) // terms.pack_size
        stock = np.maximum([packs, packs + 1], 1) * terms.pack_size
        revenue = np.maximum(terms.margin, 0) * demand.expected_sales(stock, shoppers, self._cv)
        profit = (revenue - terms.overage * stock).max(axis=0) - terms.fixed_cost
        return float(np.where(terms.must_stock, profit, np.maximum(profit, 0)).sum())

    def pooled_bound(self) -> float:
        """Each shopper goes to the best stocked item in reach, and only the season's total is uncertain."""
        borders = np.unique([self._low, self._high])
        firsts, lasts = np.searchsorted(borders, self._low), np.searchsorted(borders, self._high)
        up_to_border = np.zeros_like(borders)
        for first, last, worth, cost in zip(firsts, lasts, self._worth(), self._entry_cost, strict=True):
            before, earned = up_to_border[first : last + 1], worth * borders[first : last + 1]
            np.maximum(before, np.maximum.accumulate(before - earned) + earned - cost, out=before)
            up_to_border[last + 1 :] = before[-1]
        return float(up_to_border[-1]) - self._committed

    def chain_bound(self) -> float:
        """Each stocked item pays for the noise in its own demand. Infinite where too many windows overlap."""
        size, reach = self._middle.shape
        if size * reach**2 > _MOST_TRIPLES:
            return np.inf
        profits = self._profit_between_neighbours()
        # The best chain that leads up to an item, by its step back to the last one; 0 is "no overlap".
        arriving = np.full((size + reach, reach + 1), -np.inf)
        ended, steps = np.zeros(size), np.arange(1, reach + 1)
        for item in range(size):
            arriving[item, 0] = ended[:item][self._high[:item] <= self._low[item]].max(initial=0)
            leaving = (arriving[item, :, None] + profits[item]).max(axis=0)
            ended[item], arriving[item + steps, steps] = leaving[0], leaving[1:]
        return float(ended.max(initial=0)) - self._committed

    def _worth(self) -> Floats:
        """What a shopper can be worth when each item is the best one stocked within reach."""
        low, high = self._low[self._gain > 0], self._high[self._gain > 0]
        reached = float((high - np.maximum(low, np.append(0, high[:-1]))).sum())
        if reached <= 0:
            return np.zeros_like(self._gain)
        order = np.argsort(-self._fractile)
        margin = (self._gain + self._terms.overage)[order]
        served = unit_margin_profit(self._fractile[order], reached, self._cv) / reached
        alone, low, high = margin * served, self._low[order], self._high[order]
        # A lesser neighbour can still have the higher margin, or be worth stocking for busier seasons.
        helps = (low <= high[:, None]) & (low[:, None] <= high) & (alone <= alone[:, None])
        best_margin = np.maximum.accumulate(helps * margin, axis=1)
        return np.asarray(best_margin @ -np.diff(served, append=0))[np.argsort(order)]

    def _profit_between_neighbours(self) -> Floats:
        """At ``[item, steps back, steps on]``, with 0 steps for no overlapping neighbour on that side."""
        size, reach = self._middle.shape
        item, back, on = np.ogrid[:size, : reach + 1, : reach + 1]
        # Beyond the catalogue's ends lie items that overlap nothing.
        lows, highs = np.append(self._low, np.inf), np.append(self._high, -np.inf)
        before = np.where(back > 0, np.maximum(item - back, -1), -1)
        after = np.where(on > 0, np.minimum(item + on, size), size)
        low, high, gain = self._low[item], self._high[item], self._gain[item]
        own_low, own_high = np.maximum(low, highs[before]), np.minimum(high, lows[after])
        middle = np.column_stack([self._high, self._middle])
        first_low, first_high = np.where(own_low > low, middle[before, back], low), middle[item, on]
        # Shoppers who come on from a neighbour may go further still, if an item beyond it is in their reach.
        passing = np.maximum(np.minimum(first_low, highs[np.maximum(before - 1, -1)]) - low, 0)
        passing = passing + np.maximum(high - np.maximum(first_high, lows[np.minimum(after + 1, size)]), 0)
        shoppers = np.maximum(first_high - first_low, 0)
        captive = np.maximum(own_high - own_low, 0) / np.maximum(shoppers + passing, 1e-300)
        underage = gain * np.minimum(captive, 1)
        margin = underage + self._terms.overage[item]
        mismatch = underage * shoppers - margin * unit_margin_profit(underage / margin, shoppers, self._cv)
        shared = (high - own_high) * np.minimum(gain, self._gain[np.minimum(after, size - 1)])
        profit = gain * (high - low) - shared - mismatch - self._entry_cost[item]
        return np.where(((back == 0) | (own_low > low)) & ((on == 0) | (own_high < high)), profit, -np.inf)
