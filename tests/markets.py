"""Problems that several test modules share."""

import numpy as np

import assortline as al
from assortline import theory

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


def static_objective(problem, locations):
    shares = theory.first_choice_probabilities(problem.market, locations)
    return np.sum(theory.normal_profit(problem, shares) - problem.products.fixed_cost, axis=-1)
