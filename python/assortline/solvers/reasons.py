"""The reason for an empty plan, in a buyer's words."""

import numpy as np

from assortline.display import digits
from assortline.model.products import Catalog
from assortline.solvers.survey import Survey

_OUT_OF_REACH = 1e-6  # of the market


def why_nothing_pays(survey: Survey) -> str:
    limits, cost = survey.problem.limits, survey.problem.products.cost
    if not survey.market.arrivals:
        return "No shoppers are expected, so nothing pays."
    if limits.max_products == 0 or limits.max_units == 0 or survey.caps[1] < np.min(cost):
        return "The limits leave no room for a single unit."
    products = survey.problem.products
    locations = products.locations if isinstance(products, Catalog) else np.array([survey.most_popular])
    wanted, product = survey.market.arrivals * survey.window_share(locations), survey.newsvendors(locations)
    profit = product.profit(product.best_stock(wanted, 0), wanted)
    earns, best = profit + product.terms.fixed_cost, int(np.argmax(profit))
    if profit[best] > 0:
        free = limits.max_units is None and limits.budget is None
        return "Nothing pays by this method's approximation." if free else "Nothing pays within the limits."
    if wanted.max() < _OUT_OF_REACH * survey.market.arrivals and isinstance(products, Catalog):
        ends = (*locations[[0, -1]], *survey.market.preferences.support)
        return (
            "Nothing pays: no item is within the tolerance of the shoppers. "
            "The items lie from {} to {}, and the shoppers from {} to {}: are they in the same units?"
        ).format(*map(digits.number, ends))
    if earns.max() <= 0:
        return (
            f"Nothing pays: no product reaches more than {digits.number(wanted.max(), 3)} shoppers, "
            "and no order is expected to sell for more than it costs."
        )
    best = int(np.argmax(np.where(earns > 0, profit, -np.inf)))
    return (
        f"Nothing pays: the best product would earn {digits.money(earns[best])} from "
        f"{digits.number(wanted[best])} shoppers, "
        f"which does not cover its fixed cost of {digits.money(product.terms.fixed_cost[best])}."
    )
