"""One of everything that can be saved, with invented figures. tests/files/saved_v1 holds them as files."""

import numpy as np
from scipy import stats

import assortline as al

TASTES = {
    "uniform": al.Uniform(-1, 3),
    "beta": al.Beta(2, 0.1 + 0.2, 35, 46),
    "empirical": al.Empirical([38, 39, 39, 40.5, 1 / 3], bandwidth=0.7),
    "histogram": al.Histogram([0, 1, 2.5], [3, 1e-300]),
    "scipy": stats.gamma(2.5, 36, scale=1.5),
}
PROBLEM = al.Problem(
    al.Market(50, al.Mixture(TASTES.values(), [1, 2, 3, 4, 5]), 0.75, arrivals_cv=0.3),
    al.Catalog(
        [38, 39.5, 40],
        price=[90, 90, 95.5],
        cost=45,
        salvage=[20, -1, 20],
        fixed_cost=30,
        names=['=38 "narrow"', "39½", "40\\\n"],
        pack_size=[1, 6, 1],
        must_stock=[False, True, False],
    ),
    al.Limits(max_products=2, max_units=100, budget=2000.5),
)
SOLUTION = al.Solution(
    problem=al.Problem(al.Market(50, al.Beta(2, 2), 0.1), al.Continuum(10, 5, 3, 50)),
    method="static",
    plan=al.Plan([0.4, 0.6], [16, 17]),
    evaluation=al.Evaluation(
        substitution="dynamic",
        profit=22.5,
        std_error=0.01,
        sales=np.array([13.25, 13.5]),
        leftovers=np.array([2.75, 3.5]),
        coverage=0.568,
        lost=1.65,
        unsuited=21.6,
        first_choice_sales=np.array([13.0, 13.25]),
        substitute_sales=np.array([0.25, 0.25]),
        sellout_probability=None,
    ),
    objective=21.0,
    bound=float("inf"),
    note="The time limit cut the search short.",
)
FIT = al.Fit(
    market=al.Market(60, al.Histogram([0.5, 1.5, 2.5], [2, 3]), 0.75, 0.2),
    arrivals_interval=al.Interval(58.0, 62.0),
    arrivals_cv_interval=None,
    tolerance_interval=al.Interval(0.7, None),
    arrivals_error=0.02,
    persistence=0.1,
    next_size_share=0.5,
    names=("S", "M"),
    locations=np.array([1.0, 2.0]),
    observed_sales=np.array([210, 330]),
    fitted_sales=np.array([212.5, 327.5]),
    demand=np.array([240.0, 360.0]),
    periods=10,
    stores=1,
    notes=("The history is short.",),
)
EXAMPLES = {
    "problem.toml": PROBLEM,
    "problem.json": PROBLEM,
    "solution.json": SOLUTION,
    "fit.json": FIT,
    "chain_fit.json": al.ChainFit(FIT, ("Leeds",), (FIT,), (("York", "it sold nothing"),)),
    "chain_solution.json": {"York": al.Failure("it sold nothing", name="York"), "Leeds": SOLUTION},
}
