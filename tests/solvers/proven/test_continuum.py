"""The proven bound for products that can lie anywhere, against enumeration and closed forms."""

import itertools

import numpy as np
import pytest
from scipy import stats

import assortline as al
from assortline.model import demand
from assortline.solvers.proven.bound import proven_bound
from markets import REFERENCE_PLANS, TIMING_PROBLEM, paper_problem
from oracle import best_by_enumeration

TASTES = [
    al.Uniform(),
    al.Beta(2, 5),
    al.Beta(0.5, 0.5),
    al.Mixture([al.Beta(8, 8, 0, 0.5), al.Beta(8, 8, 0.4, 1)], [2, 1]),
    al.Histogram([0, 0.3, 0.6, 1], [2, 0, 1]),
]


def random_problem(seed, limits, cv=0.0):
    rng = np.random.default_rng(seed)
    market = al.Market(rng.uniform(4, 14), TASTES[seed % 5], rng.uniform(0.1, 0.3), cv)
    return al.Problem(market, al.Continuum(10, rng.uniform(3.5, 7), 3, rng.choice([0, 0.5, 2])), limits)


def best_anywhere(problem, count, points):
    """The best of ``count`` locations on a grid, and then on ever finer grids round the winner."""

    def profit(locations):
        return best_by_enumeration(problem, np.unique(locations))[1]

    best = max(itertools.combinations(np.linspace(0.1, 0.9, points), count), key=profit)
    for step in 0.8 / points / 2.0 ** np.arange(1, 6):
        best = max(
            np.add(best, step * np.array(list(itertools.product((-1, 0, 1), repeat=count)))), key=profit
        )
    return profit(best)


def newsvendor(mean, cv=0.0):
    stock = np.arange(3 * mean + 10)
    return (7 * demand.expected_sales(stock, mean, cv) - 2 * stock).max()


@pytest.mark.parametrize("seed", range(10))
def test_with_two_products_it_is_the_optimum(seed):
    problem = random_problem(seed, al.Limits(max_products=2))
    best = best_anywhere(problem, 2, points=9)
    assert best <= proven_bound(problem) <= 1.01 * best


@pytest.mark.parametrize(
    ("seed", "limits"),
    [(10, al.Limits(max_products=3)), (12, al.Limits(3, max_units=6)), (14, al.Limits(2, budget=25))],
)
def test_it_is_a_little_above_the_best_plan_within_the_limits(seed, limits):
    problem = random_problem(seed, limits)
    best = best_anywhere(problem, limits.max_products, points=7)
    assert best <= proven_bound(problem) <= 1.1 * best


@pytest.mark.parametrize(
    ("seed", "limits", "cv"),
    [(11, al.Limits(3), 0.3), (13, al.Limits(2), 0.1), (15, al.Limits(2, 4), 0.6), (16, al.Limits(2), 1.2)],
)
def test_it_holds_and_falls_when_the_rate_is_uncertain(seed, limits, cv):
    problem = random_problem(seed, limits, cv)
    best = best_anywhere(problem, limits.max_products, points=7)
    assert best <= proven_bound(problem) < proven_bound(random_problem(seed, limits, cv / 2))


@pytest.mark.parametrize("seed", range(20, 50))
def test_no_choice_among_five_locations_earns_more(seed):
    problem = random_problem(seed, None)
    locations = problem.market.preferences.ppf((np.arange(5) + 0.5) / 5)
    assert best_by_enumeration(problem, locations)[1] <= proven_bound(problem)


@pytest.mark.parametrize(("problem", "plan", "static", "dynamic", "controlled"), REFERENCE_PLANS)
def test_it_is_above_the_reference_plans(problem, plan, static, dynamic, controlled):
    assert dynamic < proven_bound(problem)


@pytest.mark.parametrize("cv", [0, 0.4])
@pytest.mark.parametrize("tolerance", [0.5, 1e9])
def test_one_window_over_the_whole_market_is_a_newsvendor(tolerance, cv):
    problem = paper_problem(50, 2, tolerance, 3, arrivals_cv=cv)
    assert proven_bound(problem) == pytest.approx(newsvendor(50, cv) - 3)


@pytest.mark.parametrize("windows", [2, 5, 20])
def test_it_charges_products_for_not_pooling(windows):
    """With a high fixed cost, windows that just tile an even market are the best plan."""
    problem = paper_problem(40 * windows, 1, 0.5 / windows, 40)
    tiled = windows * (newsvendor(40) - 40)
    pooled = newsvendor(40 * windows) - 40 * windows
    assert tiled <= proven_bound(problem) < tiled + 0.15 * (pooled - tiled)


@pytest.mark.parametrize(
    "tastes",
    [
        stats.cauchy(),
        stats.lognorm(1.5),
        al.Beta(0.05, 0.05),
        al.Mixture([al.Uniform(), al.Uniform(1e7, 1e7 + 1)], [1, 1]),
        al.Uniform(1e12, 1e12 + 1),
    ],
)
def test_awkward_tastes_lie_between_separate_windows_and_one_pool(tastes):
    problem = al.Problem(al.Market(100, tastes, 0.25), al.Continuum(10, 5, 3, 20))
    preferences = problem.market.preferences
    starts = np.unique(np.floor(2 * preferences.ppf(np.linspace(0.01, 0.99, 99))) / 2)
    shares = preferences.cdf(starts + 0.5) - preferences.cdf(starts)
    separate = sum(max(newsvendor(100 * share) - 20, 0) for share in shares)
    assert 0 < separate <= proven_bound(problem) < newsvendor(100) - 20


@pytest.mark.parametrize(("shift", "scale"), [(250, 40), (-3e-6, 1e-6)])
def test_units_change_nothing(shift, scale):
    market = al.Market(50, al.Beta(2, 3, shift, shift + scale), 0.15 * scale)
    plain = al.Market(50, al.Beta(2, 3), 0.15)
    products = al.Continuum(10, 5, 3, 5)
    assert proven_bound(al.Problem(market, products)) == pytest.approx(
        proven_bound(al.Problem(plain, products))
    )


@pytest.mark.parametrize(
    "problem",
    [
        paper_problem(0, 2, 0.1, 0),
        paper_problem(50, 2, 0.1, 1000),
        paper_problem(50, 2, 1e-9, 0),
        *(
            al.Problem(TIMING_PROBLEM.market, TIMING_PROBLEM.products, limits)
            for limits in (al.Limits(max_products=0), al.Limits(max_units=0), al.Limits(budget=4.9))
        ),
    ],
)
def test_it_is_zero_where_nothing_can_pay(problem):
    assert proven_bound(problem) == pytest.approx(0, abs=1e-6)


def test_a_budget_far_below_demand_is_all_sold():
    problem = paper_problem(1000, 2, 0.1, 3, limits=al.Limits(budget=52))
    assert proven_bound(problem) == pytest.approx(10 * 5 - 3, abs=1e-4)
