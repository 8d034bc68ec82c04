import numpy as np
import pytest

import assortline as al
import oracle
from markets import paper_problem


def test_the_curve_peaks_at_the_solution_and_runs_three_past_it():
    problem = paper_problem(50, 2, 0.15, 5)
    curve, solution = al.variety_curve(problem), al.solve(problem)
    assert curve.products.tolist() == [*range(1, len(solution.plan) + 4)] == [len(p) for p in curve.plans]
    assert curve.plans[curve.profit.argmax()] == solution.plan


def test_one_product_is_the_most_popular_ones_newsvendor():
    problem = paper_problem(50, 2, 0.15, 5)
    share = al.theory.most_popular_product(problem.market).share
    assert al.variety_curve(problem, 1).profit == pytest.approx(
        [al.theory.poisson_profit(problem, share) - 5]
    )


def test_each_point_of_a_catalogues_curve_matches_enumeration():
    locations = [0.15, 0.3, 0.5, 0.6, 0.8]
    catalog = al.Catalog(locations, [10, 12, 9, 11, 10], 5, 3, fixed_cost=1.5)
    problem = al.Problem(al.Market(12, al.Beta(2, 2), 0.17), catalog)
    table = oracle.profit_table(problem, locations, [9] * 5)
    products = sum(units > 0 for units in np.indices(table.shape, sparse=True))
    curve = al.variety_curve(problem, max_products=9)
    assert curve.products.tolist() == [1, 2, 3, 4, 5]
    best = [table[products == count].max() for count in curve.products]
    assert [oracle.exact_profit(problem, plan) for plan in curve.plans] == pytest.approx(best, rel=5e-4)
    assert (np.abs(curve.profit - best) < 4 * curve.std_error + 5e-4 * curve.profit).all()


def test_the_curve_keeps_to_the_limits():
    curve = al.variety_curve(paper_problem(50, 2, 0.1, 1, limits=al.Limits(max_products=3, max_units=20)))
    assert curve.products.tolist() == [1, 2, 3]
    assert max(plan.quantities.sum() for plan in curve.plans) == 20


def test_the_curve_is_empty_if_nothing_pays():
    assert al.variety_curve(paper_problem(0, 2, 0.1, 1)).plans == ()


def test_a_bad_length_is_refused():
    with pytest.raises(al.InputError, match="max_products must be at least 1"):
        al.variety_curve(paper_problem(50, 2, 0.1, 1), 0)
