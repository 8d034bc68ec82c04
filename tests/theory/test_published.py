"""Gaur and Honhon's own figures, and the same ones recomputed to more digits."""

import numpy as np
import pytest

from assortline import theory
from markets import REFERENCE_PLANS, paper_problem, static_objective


@pytest.mark.parametrize(
    ("instance", "least_share", "alpha", "locations", "objective"),
    [
        ((50, 2, 0.1, 50), 0.2324, 0.2699, [0.4, 0.6], 24.068),
        ((50, 2, 0.2, 0), 0.0045, -0.1606, [0.208, 0.608, 1.008], 222.222),
        ((50, 5, 0.1, 20), 0.1014, 0.20294, [0.3, 0.5, 0.7], 151.991),
        ((50, 10, 0.1, 20), 0.1014, 0.2589, [0.4, 0.6], 170.718),
        ((1000, 2, 0.34, 650), 0.1355, -0.1089, [0.3415, 1.0215], 3597.522),
    ],
)
def test_the_static_examples(instance, least_share, alpha, locations, objective):
    problem = paper_problem(*instance)
    assert theory.least_profitable_share(problem) == pytest.approx(least_share, abs=5e-5)
    assert theory.alpha_beta(problem) == pytest.approx((alpha, 1 - alpha), abs=5e-5)
    mirrored = [locations, 1 - np.array(locations)]
    assert static_objective(problem, mirrored) == pytest.approx([objective] * 2, abs=5e-4)


def test_case_1_leaves_profitable_shoppers_unserved():
    problem = paper_problem(50, 2, 0.1, 50)
    region = theory.profitable_region(problem)
    assert [*region.low, *region.high] == pytest.approx([0.17, 0.83], abs=5e-3)
    assert region.share == pytest.approx(0.846, abs=5e-4)
    assert theory.first_choice_probabilities(problem.market, [0.4, 0.6]).sum() == pytest.approx(0.568)


def test_case_2_covers_the_market_and_is_not_symmetric():
    problem = paper_problem(50, 2, 0.2, 0)
    region = theory.profitable_region(problem)
    assert (*region.low, *region.high, region.share) == (0, 1, 1)
    coverage = theory.first_choice_probabilities(problem.market, [0.208, 0.608, 1.008]).sum()
    assert coverage == pytest.approx(0.9998, abs=5e-5)
    assert static_objective(problem, [0.1, 0.5, 0.9]) < static_objective(problem, [0.21, 0.61, 1.01])


@pytest.mark.parametrize(
    ("gamma", "locations", "shares", "profits", "total"),
    [
        (5, [0.4, 0.6], [0.401, 0.401], [89.64, 89.64], 139.28),
        (5, [0.3, 0.5, 0.7], [0.247, 0.467, 0.247], [53.38, 105.22, 53.38], 151.98),
        (10, [0.4, 0.6], [0.467, 0.467], [105.35, 105.35], 170.71),
        (10, [0.3, 0.5, 0.7], [0.1845, 0.6278, 0.1845], [38.90, 143.62, 38.90], 161.42),
    ],
)
def test_table_1(gamma, locations, shares, profits, total):
    problem = paper_problem(50, gamma, 0.1, 20)
    found = theory.first_choice_probabilities(problem.market, locations)
    assert found == pytest.approx(shares, abs=5e-4)
    # The paper cuts its profits to two decimals, and adds the cut figures.
    assert theory.normal_profit(problem, found) == pytest.approx(profits, abs=0.01)
    assert static_objective(problem, locations) == pytest.approx(total, abs=0.02)
    assert theory.most_popular_product(problem.market).location == pytest.approx(0.5, abs=1e-8)


@pytest.mark.parametrize(
    ("instance", "locations", "quantities"),
    [
        ((20, 1, 0.25, 1), [0.25, 0.75], [12, 12]),
        ((20, 3, 0.25, 20), [0.5], [18]),
        ((50, 1, 0.25, 1), [0.25, 0.75], [28, 28]),
        ((50, 3, 0.15, 1), [0.21, 0.51, 0.81], [14, 29, 13]),
        ((50, 6, 0.15, 0.1, 5), [0.05, 0.35, 0.65, 0.95], [1, 27, 27, 1]),
        ((50, 6, 0.15, 0.1, 6), [0.1, 0.4, 0.7], [2, 31, 19]),
    ],
)
def test_the_static_quantities_of_tables_2_and_3(instance, locations, quantities):
    problem = paper_problem(*instance)
    shares = theory.first_choice_probabilities(problem.market, locations)
    assert theory.poisson_quantity(problem, shares).tolist() == quantities


@pytest.mark.parametrize(("problem", "plan", "static"), [row[:3] for row in REFERENCE_PLANS])
def test_the_exact_static_profits(problem, plan, static):
    shares = theory.first_choice_probabilities(problem.market, plan.locations)
    profits = theory.poisson_profit(problem, shares, plan.quantities) - problem.products.fixed_cost
    assert profits.sum() == pytest.approx(static, abs=5e-5)


@pytest.mark.parametrize(("problem", "plan"), [row[:2] for row in REFERENCE_PLANS])
def test_the_published_plans_lie_within_their_brackets(problem, plan):
    low, high = theory.quantity_brackets(problem, plan.locations)
    assert (low <= plan.quantities).all()
    assert (plan.quantities <= high).all()
