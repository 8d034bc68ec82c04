"""The bound for products that can be made at any location."""

import numpy as np

from assortline.model import checks, demand
from assortline.model.market import Market
from assortline.model.problem import Limits
from assortline.model.products import Continuum
from assortline.solvers.proven.coverage import Grid
from assortline.solvers.proven.newsvendor import ROUNDING, best_stock


def continuum_bound(market: Market, products: Continuum, limits: Limits) -> float:
    """The largest, over the number of products, of the tightest bound for that number."""
    units = _most_units(products, limits)
    most = int(
        min(checks.MAX_PRODUCTS, units, np.inf if limits.max_products is None else limits.max_products)
    )
    if not most or not market.arrivals:
        return 0.0
    margin, overage = products.price - products.salvage, products.cost - products.salvage
    grid = Grid.of(market)
    shoppers = market.arrivals * grid.most_covered(most)
    stock = np.minimum(best_stock(1 - overage / margin, shoppers, market.arrivals_cv), units)
    pooled = margin * demand.expected_sales(stock, shoppers, market.arrivals_cv) - overage * stock
    ceilings = np.pad(pooled, (0, most - len(pooled)), "edge") - products.fixed_cost * np.arange(1, most + 1)
    bound = ceilings.max()
    return max(0.0, float(bound + margin * market.arrivals * (grid.left_out + ROUNDING)))


def _most_units(products: Continuum, limits: Limits) -> float:
    units = np.inf if limits.max_units is None else limits.max_units
    if limits.budget is None or not products.cost:
        return units
    return float(min(units, np.floor(limits.budget / products.cost * (1 + ROUNDING))))
