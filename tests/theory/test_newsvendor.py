import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import assortline as al
from assortline import theory
from markets import paper_problem

PROBLEM = paper_problem(50, 2, 0.1, 50)
COSTS, CVS = st.floats(3.1, 9.5), st.sampled_from([0, 0.1, 0.5])


@given(st.floats(0.001, 1), COSTS, CVS)
def test_the_poisson_order_is_the_best_of_all_orders(share, cost, cv):
    problem, mean, units = paper_problem(40, 1, 0.1, 0, cost, cv), 40 * share, np.arange(500)
    law = stats.nbinom(cv**-2, 1 / (1 + mean * cv**2)) if cv else stats.poisson(mean)
    profits = 7 * np.minimum.outer(units, units) @ law.pmf(units) - (cost - 3) * units
    assert theory.poisson_profit(problem, share, units) == pytest.approx(profits, abs=1e-8)
    assert theory.poisson_quantity(problem, share) == profits.argmax()
    assert theory.poisson_profit(problem, share) == pytest.approx(profits.max(), abs=1e-8)


@pytest.mark.parametrize(("cost", "cv"), [(5, 0), (9, 0), (4, 0.3)])
def test_the_normal_formulas_match_integration(cost, cv):
    problem, law = paper_problem(400, 1, 0.1, 0, cost, cv), stats.norm(100, np.hypot(10, 100 * cv))
    quantity = theory.normal_quantity(problem, 0.25)
    unsold = law.expect(lambda demand: quantity - demand, lb=-300, ub=quantity)
    assert law.cdf(quantity) == pytest.approx((10 - cost) / 7)
    assert theory.normal_profit(problem, 0.25) == pytest.approx((10 - cost) * quantity - 7 * unsold)


@given(st.floats(0, 500), st.floats(3.1, 9), st.sampled_from([0, 0.1, 0.3]))
def test_profit_rises_through_the_fixed_cost_at_the_least_profitable_share(fixed_cost, cost, cv):
    problem = paper_problem(5_000, 1, 0.1, fixed_cost, cost, cv)
    below, above = theory.normal_profit(
        problem, theory.least_profitable_share(problem) * np.array([1 - 1e-9, 1 + 1e-9])
    )
    assert below < fixed_cost < above


def test_lemma_1_profit_is_convex_and_increasing_beyond_that_share():
    profits = theory.normal_profit(PROBLEM, np.linspace(theory.least_profitable_share(PROBLEM), 1, 50))
    assert (np.diff(profits) > 0).all()
    assert (np.diff(profits, 2) > 0).all()


@pytest.mark.parametrize("problem", [paper_problem(0, 1, 0.1, 0), paper_problem(50, 1, 0.1, 0, 9, 2)])
def test_no_share_is_profitable_without_shoppers_or_with_wild_demand(problem):
    assert theory.least_profitable_share(problem) == np.inf
    assert theory.normal_profit(problem, 1) <= 0


@pytest.mark.parametrize(
    "function", [theory.normal_profit, theory.normal_quantity, theory.poisson_profit, theory.poisson_quantity]
)
def test_each_item_of_a_catalogue_has_its_own_terms(function):
    problem = al.Problem(PROBLEM.market, al.Catalog([1, 2, 3, 4], [10, 20, 4, 2], 5, 3))
    dear = al.Problem(PROBLEM.market, al.Continuum(20, 5, 3))
    expected = [function(PROBLEM, 0.3), function(dear, 0.3), 0, 0]
    assert function(problem, 0.3) == pytest.approx(expected)
    assert function(PROBLEM, np.zeros((2, 3))).tolist() == [[0] * 3] * 2
    with pytest.raises(al.InputError, match="matching shapes"):
        function(problem, [0.1, 0.2])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((PROBLEM, 1.2), "share must be at most 1"),
        ((PROBLEM, [0.1, -0.1]), r"share\[1\] must be at least 0"),
        ((PROBLEM, np.nan), "finite"),
        ((PROBLEM, 0.2, 1.5), "quantity must be a whole number"),
        ((PROBLEM, 0.2, -1), "quantity must be at least 0"),
        ((PROBLEM, [0.2, 0.3], [1, 2, 3]), "matching shapes"),
        ((PROBLEM.market, 0.2), "problem must be an assortline.Problem"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(al.InputError, match=cause):
        theory.poisson_profit(*arguments)
