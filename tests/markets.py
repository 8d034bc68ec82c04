"""Problems that several test modules share."""

import numpy as np
from hypothesis import strategies as st

import assortline as al

REGIMES = ("static", "dynamic", "controlled")
METHODS = ("static", "controlled", "direct")


def paper_problem(arrivals, gamma, tolerance, fixed_cost, cost=5, arrivals_cv=0.0, limits=None):
    """An instance in the paper's family: Beta(gamma, gamma) tastes, price 10 and salvage 3."""
    market = al.Market(arrivals, al.Beta(gamma, gamma), tolerance, arrivals_cv)
    return al.Problem(market, al.Continuum(price=10, cost=cost, salvage=3, fixed_cost=fixed_cost), limits)


TIMING_PROBLEM = paper_problem(50, 1, 0.15, 0.1)
TIMING_PLAN = al.Plan([0.15, 0.28, 0.39, 0.5, 0.61, 0.72, 0.85], [12, 6, 6, 6, 6, 6, 12])

# The problem, a plan, and its exact static, dynamic and controlled profits.
REFERENCE_PLANS = [
    (paper_problem(20, 2, 0.2, 0), al.Plan([0.3, 0.5, 0.7], [5, 7, 5]), 68.1249, 74.0594, 77.8480),
    (paper_problem(20, 1, 0.25, 1), al.Plan([0.25, 0.5, 0.75], [9, 6, 8]), 77.8599, 81.5051, 85.3388),
    (
        paper_problem(20, 1, 0.25, 0.1),
        al.Plan([0.25, 0.41, 0.59, 0.75], [8, 4, 4, 7]),
        77.6066,
        84.2773,
        88.3553,
    ),
    (
        paper_problem(50, 6, 0.15, 0.1),
        al.Plan([0.2, 0.35, 0.5, 0.65, 0.8], [3, 13, 21, 13, 3]),
        211.7418,
        225.3881,
        232.2762,
    ),
]

AWKWARD_TASTES = {
    "skewed": al.Beta(1.5, 6),
    "U-shaped": al.Beta(0.5, 0.5),
    "two peaks": al.Mixture([al.Beta(8, 20), al.Beta(25, 8)], [0.6, 0.4]),
    "with a gap": al.Histogram([0, 0.3, 0.6, 0.7, 1], [5, 0, 3, 2]),
}


@st.composite
def catalogues(draw, most_products=12, least_price=3.0):
    """A problem and a plan, with unequal margins, empty shelves and any depth of overlap."""
    locations = (
        np.array(sorted(draw(st.sets(st.integers(-10, 110), min_size=1, max_size=most_products)))) / 100
    )

    def each(values):
        return draw(st.lists(values, min_size=len(locations), max_size=len(locations)))

    market = al.Market(
        draw(st.floats(0, 80)),
        al.Beta(draw(st.floats(0.4, 6)), draw(st.floats(0.4, 6))),
        draw(st.floats(0.02, 0.8)),
        draw(st.sampled_from([0, 0.4])),
    )
    prices = each(st.sampled_from([least_price, 7.1, 10.3, 10.3, 19.9]))
    catalog = al.Catalog(locations, prices, cost=5, salvage=3, fixed_cost=0.7)
    return al.Problem(market, catalog), al.Plan(locations, each(st.integers(0, 9)))
