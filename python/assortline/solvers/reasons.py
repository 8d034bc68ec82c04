"""The reason for an empty plan, in a buyer's words."""

import numpy as np

from assortline.model.products import Catalog
from assortline.solvers.survey import Survey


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
    if earns.max() <= 0:
        return (
            f"Nothing pays: no product reaches more than {wanted.max():.3g} shoppers, "
            "and no order is expected to sell for more than it costs."
        )
    best = int(np.argmax(np.where(earns > 0, profit, -np.inf)))
    return (
        f"Nothing pays: the best product would earn {earns[best]:,.6g} from {wanted[best]:,.4g} shoppers, "
        f"which does not cover its fixed cost of {product.terms.fixed_cost[best]:,.6g}."
    )
