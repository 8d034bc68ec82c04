"""Products that share no shoppers, each a newsvendor on its own terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from assortline.model import demand
from assortline.model.products import Terms
from assortline.model.record import Floats, Ints


@dataclass(frozen=True)
class Newsvendors:
    """Profits are net of the fixed cost. ``wanted`` is each product's expected demand."""

    terms: Terms
    cv: float

    def charged(self, surcharge: Floats | float) -> "Newsvendors":
        """The same products, with each unit dearer: how a binding limit makes itself felt."""
        return Newsvendors(self.terms._replace(cost=self.terms.cost + surcharge), self.cv)

    @cached_property
    def fractile(self) -> Floats:
        """The critical fractile, and 0 where a unit cannot pay."""
        terms = self.terms
        return np.minimum(1 - terms.overage / np.maximum(terms.margin, terms.overage), 1 - 1e-15)

    @cached_property
    def _normal_terms(self) -> tuple[Floats, Floats, Floats]:
        terms = self.terms
        risk = np.abs(terms.margin) * np.exp(-0.5 * special.ndtri(self.fractile) ** 2) / np.sqrt(2 * np.pi)
        # A product that must be stocked at a loss is taken to lose that much on one pack.
        forced_loss = np.maximum(terms.cost - terms.price, 0) * terms.pack_size
        return np.maximum(terms.price - terms.cost, 0), risk, terms.fixed_cost + forced_loss

    def normal_profit(self, wanted: Floats, product: int | slice = slice(None)) -> Floats:
        """The best profit if demand were normal: equation 5."""
        gain, risk, fixed = self._normal_terms
        spread = np.sqrt(wanted + (self.cv * wanted) ** 2 if self.cv else wanted)
        return np.asarray(gain[product] * wanted - risk[product] * spread - fixed[product])

    def normal_profit_of(self, stock: Ints, wanted: Floats) -> Floats:
        """The profit of a given stock if demand were normal."""
        spread = np.sqrt(wanted + (self.cv * wanted) ** 2) + 1e-100
        z = (stock - wanted) / spread
        sales = wanted - spread * (np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi) - z * special.ndtr(-z))
        return self._net(sales, stock)

    def profit(self, stock: Ints, wanted: Floats) -> Floats:
        """The exact profit of a given stock, with the fixed cost paid even if that is 0."""
        return self._net(demand.expected_sales(stock, wanted, self.cv), stock)

    def best_stock(self, wanted: Floats, least_packs: ArrayLike) -> Ints:
        """The most profitable whole number of packs, in units."""
        pack = self.terms.pack_size
        stock = demand.quantile(self.fractile, wanted, self.cv) // pack * pack
        if (pack > 1).any():
            stock += pack * (self.profit(stock + pack, wanted) > self.profit(stock, wanted))
        return np.maximum(stock, pack * np.asarray(least_packs, np.int64))

    def _net(self, sales: Floats, stock: Ints) -> Floats:
        return self.terms.margin * sales - self.terms.overage * stock - self.terms.fixed_cost
