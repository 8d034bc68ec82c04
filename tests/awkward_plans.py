"""Plans at the edges of what a table, a picture or a page must show."""

import numpy as np

import assortline as al
from markets import TIMING_PLAN, TIMING_PROBLEM, paper_problem
from pages import AWKWARD_NAMES

_LONG_NAMES = [f"Waterproof trail runner, extra wide fit, size {size}" for size in range(60)]

AWKWARD_PLANS = {
    "overlapping": (TIMING_PROBLEM, TIMING_PLAN),
    "empty": (paper_problem(5, 0.5, 0.1, 50), al.Plan([], [])),
    "no shoppers": (paper_problem(0, 2, 0.1, 1), al.Plan([0.5], [3])),
    "one wide window": (paper_problem(20, 2, 30, 1, arrivals_cv=0.5), al.Plan([0.5], [18])),
    "sixty long names": (
        al.Problem(al.Market(120, al.Uniform(0, 59), 1.2), al.Catalog(range(60), 10, 5, names=_LONG_NAMES)),
        al.Plan(range(60), np.full(60, 2)),
    ),
    "awkward names": (
        al.Problem(
            al.Market(30, al.Uniform(0, 4), 0.8), al.Catalog([1, 2, 3], 10, 5, 3, names=AWKWARD_NAMES)
        ),
        al.Plan([1, 2, 3], [9, 8, 9]),
    ),
    "a million shoppers": (paper_problem(1e6, 2, 0.3, 1), al.Plan([0.3, 0.7], [500_000, 500_000])),
    "tiny units": (
        al.Problem(al.Market(50, al.Beta(2, 2, 0, 1e-9), 1e-10), al.Continuum(1e-8, 5e-9, 3e-9)),
        al.Plan([4e-10, 6e-10], [16, 16]),
    ),
}


def as_solution(problem, plan, note="", method="direct"):
    """The plan as if a search had found it."""
    evaluation = al.evaluate(problem, plan)
    bound = al.evaluate(problem, plan, "controlled").profit
    return al.Solution(problem, method, plan, evaluation, evaluation.profit, bound, note)
