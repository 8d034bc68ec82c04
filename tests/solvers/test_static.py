"""H1, against the published examples and against brute force."""

import itertools

import numpy as np
import pytest

import assortline as al
from assortline import theory
from markets import AWKWARD_TASTES, paper_problem, static_objective


@pytest.mark.parametrize(
    ("instance", "locations", "value"),
    [
        ((50, 2, 0.1, 50), [0.4, 0.6], 24.068),
        ((50, 2, 0.2, 0), [0.208, 0.608, 1.008], 222.222),
        ((50, 5, 0.1, 20), [0.3, 0.5, 0.7], 151.991),
        ((50, 10, 0.1, 20), [0.4, 0.6], 170.718),
        ((1000, 2, 0.34, 650), [0.3415, 1.0215], 3597.522),
    ],
)
def test_the_static_examples(instance, locations, value):
    problem = paper_problem(*instance)
    solution = al.solve(problem, "static")
    found = solution.plan.locations
    assert solution.objective == pytest.approx(value, abs=5e-4)
    assert min(np.abs(each - locations).max() for each in (found, 1 - found[::-1])) < 5e-4
    shares = theory.first_choice_probabilities(problem.market, found)
    assert solution.plan.quantities.tolist() == theory.poisson_quantity(problem, shares).tolist()


@pytest.mark.parametrize("most", [None, 2])
@pytest.mark.parametrize("tastes", AWKWARD_TASTES)
def test_no_locations_on_a_grid_do_better(tastes, most):
    market = al.Market(60, AWKWARD_TASTES[tastes], 0.16)
    problem = al.Problem(market, al.Continuum(10, 5, 3, 15), al.Limits(max_products=most))
    grid, sizes = np.linspace(0, 1, 41), range(1, (most or 4) + 1)
    best = max(static_objective(problem, list(itertools.combinations(grid, size))).max() for size in sizes)
    solution = al.solve(problem, "static")
    assert len(solution.plan) in sizes
    assert solution.objective == pytest.approx(static_objective(problem, solution.plan.locations))
    assert solution.objective >= best - 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_a_catalogue_gets_its_best_subset(seed):
    random = np.random.default_rng(seed)
    market = al.Market(200, al.Beta(*random.uniform(0.6, 4, 2)), random.uniform(0.08, 0.3))
    locations, prices = np.sort(random.uniform(0, 1, 8)), random.uniform(7, 14, 8)
    required, most = random.random(8) < 0.1, [None, 3][seed % 2]
    catalog = al.Catalog(locations, prices, 5, 3, fixed_cost=20, must_stock=required)
    alone = [al.Problem(market, al.Continuum(price, 5, 3)) for price in prices]

    def value(items):
        shares = theory.first_choice_probabilities(market, locations[list(items)])
        return sum(theory.normal_profit(alone[j], share) - 20 for j, share in zip(items, shares, strict=True))

    subsets = (
        items for size in range(1, (most or 8) + 1) for items in itertools.combinations(range(8), size)
    )
    best = max(value(items) for items in subsets if set(np.flatnonzero(required)) <= set(items))
    solution = al.solve(al.Problem(market, catalog, al.Limits(max_products=most)), "static")
    assert solution.objective == pytest.approx(best)
