"""A small chain with one store of each kind."""

from scipy import stats

import assortline as al
from markets import paper_problem

_SIZES = al.Catalog([38, 39, 40, 41], price=[90, 90, 95, 95], cost=45, salvage=20, fixed_cost=30)
_FEET = al.Empirical(al.Beta(3, 4, 37, 43).sample(200))

CHAIN = {
    "Leeds": paper_problem(30, 2, 0.2, 5),
    "York": paper_problem(50, 1, 0.15, 1, arrivals_cv=0.3),
    "Bath": al.Problem(al.Market(60, _FEET, 0.8), _SIZES, al.Limits(budget=1_800)),
    "Derby": al.Problem(al.Market(40, stats.norm(39.5, 1), 0.7), _SIZES),
    "Wells": paper_problem(0, 1, 0.2, 5),
}
IMPOSSIBLE = al.Problem(
    al.Market(60, _FEET, 0.8), al.Catalog([39], price=90, cost=45, must_stock=True), al.Limits(budget=10)
)
