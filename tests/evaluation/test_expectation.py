import pickle

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import assortline as al
import oracle
from assortline.evaluation import controlled
from markets import REFERENCE_PLANS, REGIMES, TIMING_PLAN, TIMING_PROBLEM, paper_problem
from matching import best_total
from strategies import catalogues


@pytest.mark.parametrize(("problem", "plan", "static", "dynamic", "in_control"), REFERENCE_PLANS)
def test_the_reference_profits(problem, plan, static, dynamic, in_control):
    for regime, profit in (("static", static), ("controlled", in_control)):
        result = al.evaluate(problem, plan, regime)
        assert (result.profit, result.std_error) == (pytest.approx(profit, abs=5e-5), 0)
    result = al.evaluate(problem, plan, abs_error=0.001)
    assert 0 < result.std_error <= 0.001
    assert abs(result.profit - dynamic) < 4 * result.std_error + 5e-5


def test_the_timing_plan():
    assert al.evaluate(TIMING_PROBLEM, TIMING_PLAN, abs_error=0.001).profit == pytest.approx(
        219.35, abs=0.008
    )


@given(catalogues(most_products=4, least_price=1.0))
def test_the_clocks_match_the_exact_recursion(case):
    result, exact = al.evaluate(*case, abs_error=0.003), oracle.exact_sales(*case)
    assert result.std_error <= 0.003
    assert abs(result.profit - oracle.exact_profit(*case)) < 5 * result.std_error + 1e-4
    assert result.sales == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize("cv", [0, 0.5])
def test_standard_errors_are_calibrated(cv):
    problem, plan = paper_problem(20, 2, 0.2, 0, arrivals_cv=cv), REFERENCE_PLANS[0][1]
    exact = oracle.exact_profit(problem, plan)
    results = [al.evaluate(problem, plan, abs_error=0.01, seed=seed) for seed in range(400)]
    scores = np.array([(result.profit - exact) / result.std_error for result in results])
    assert abs(scores.mean()) < 0.2
    assert 0.85 < scores.std() < 1.15
    assert np.mean(np.abs(scores) < 1.96) > 0.91


@pytest.mark.parametrize("cv", [0, 0.6])
def test_controlled_profit_is_the_mean_best_matching_over_every_count_of_shoppers(cv):
    # Two windows make three kinds of shopper: 0.2, 0.3 and 0.2 of the market.
    market = al.Market(3, al.Uniform(0, 1), 0.25, cv)
    problem = al.Problem(market, al.Catalog([0.4, 0.6], price=[8, 12], cost=5, salvage=3))
    accepts, shoppers = np.array([[1, 0], [1, 1], [0, 1]]), 3 * 0.7
    total = stats.nbinom(cv**-2, 1 / (1 + shoppers * cv**2)) if cv else stats.poisson(shoppers)
    counts = np.array(list(np.ndindex(24, 24, 24)))
    chances = total.pmf(counts.sum(axis=1)) * stats.multinomial.pmf(
        counts, counts.sum(axis=1), np.array([2, 3, 2]) / 7
    )
    # No more than the three units in stock can be sold to one kind.
    best = {few: best_total(np.repeat(accepts, few, axis=0), [2, 1], [5, 9]) for few in np.ndindex(4, 4, 4)}
    expected = chances @ [best[tuple(count)] for count in np.minimum(counts, 3).tolist()] - 2 * 3
    result = al.evaluate(problem, al.Plan([0.4, 0.6], [2, 1]), "controlled")
    assert (result.profit, result.std_error) == (pytest.approx(expected, abs=1e-7), 0)


@given(catalogues())
def test_the_controlled_estimate_matches_the_exact_value(case):
    exact = al.evaluate(*case, "controlled")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(controlled, "_MOST_WORK", -1)
        estimate = al.evaluate(*case, "controlled", abs_error=0.02)
    assert abs(estimate.profit - exact.profit) < 5 * estimate.std_error + 1e-4


@given(catalogues())
def test_the_regimes_are_in_order_and_their_accounts_balance(case):
    problem, plan = case
    static, dynamic, in_control = results = [al.evaluate(problem, plan, regime) for regime in REGIMES]
    slack = 5 * dynamic.std_error + 1e-7
    assert static.profit - slack <= dynamic.profit <= in_control.profit + slack
    for result in results:
        assert result.sales + result.leftovers == pytest.approx(plan.quantities)
        shoppers = result.sales.sum() + result.lost + result.unsuited
        assert shoppers == pytest.approx(problem.market.arrivals, abs=0.01)
    assert dynamic.first_choice_sales + dynamic.substitute_sales == pytest.approx(dynamic.sales)
    assert not static.substitute_sales.any()


@pytest.mark.parametrize("cv", [0, 0.3])
def test_products_that_suit_everyone_sell_like_one_even_to_a_million_shoppers(cv):
    problem = paper_problem(1e6, 2, 5, 0, arrivals_cv=cv)
    pooled = al.evaluate(problem, al.Plan([0.5], [1_000_000])).profit
    for regime in ("dynamic", "controlled"):
        result = al.evaluate(problem, al.Plan([0.1, 0.5, 0.6], [500_000, 200_000, 300_000]), regime)
        assert abs(result.profit - pooled) < 5 * result.std_error + 1e-7 * pooled


def test_the_default_error_is_a_ten_thousandth_of_revenue():
    result = al.evaluate(TIMING_PROBLEM, TIMING_PLAN)
    assert 0 < result.std_error <= 1e-4 * 10 * result.sales.sum()


def test_a_plan_without_overlap_is_exact_and_the_same_in_every_regime():
    problem, plan = paper_problem(50, 2, 0.1, 1), al.Plan([0.2, 0.5, 0.7], [7, 16, 12])
    for regime in REGIMES:
        result = al.evaluate(problem, plan, regime)
        assert (result.profit, result.std_error) == (pytest.approx(oracle.exact_profit(problem, plan)), 0)


def test_the_seed_changes_an_estimate_and_the_threads_do_not():
    first, *same, other = (
        al.evaluate(TIMING_PROBLEM, TIMING_PLAN, abs_error=0.003, seed=seed, threads=threads)
        for seed, threads in ((1, 1), (1, 2), (1, 5), (2, 1))
    )
    assert same == [first, first]
    assert other.profit != first.profit
    assert pickle.loads(pickle.dumps(first)) == first


@pytest.mark.parametrize("regime", REGIMES)
def test_units_change_nothing(regime):
    market = al.Market(50, al.Beta(1, 1, low=-7e5, high=3e5), 0.15e6)
    problem = al.Problem(market, al.Continuum(0.010, 0.005, 0.003, 0.0001))
    plan = al.Plan(1e6 * TIMING_PLAN.locations - 7e5, TIMING_PLAN.quantities)
    expected = al.evaluate(TIMING_PROBLEM, TIMING_PLAN, regime).profit
    assert 1000 * al.evaluate(problem, plan, regime).profit == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("regime", REGIMES)
def test_empty_shelves_and_empty_markets(regime):
    problem = paper_problem(20, 2, 0.2, 1)
    nothing = al.evaluate(problem, al.Plan([], []), regime)
    assert (nothing.profit, nothing.lost, nothing.unsuited) == (0, 0, 20)
    with_gap = al.evaluate(problem, al.Plan([0.7, 0.5, 0.4], [5, 0, 7]), regime)
    without = al.evaluate(problem, al.Plan([0.4, 0.7], [7, 5]), regime)
    assert (with_gap.profit, with_gap.sales[1]) == (pytest.approx(without.profit), 0)
    nobody = al.evaluate(paper_problem(0, 2, 0.2, 1), al.Plan([0.4, 0.5], [3, 4]), regime)
    assert (nobody.profit, nobody.std_error) == (-2 * 7 - 2, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"problem": TIMING_PROBLEM.market}, "problem must be an assortline.Problem; got a Market$"),
        ({"plan": [0.5]}, r"plan must be an assortline.Plan; got \[0.5\]"),
        ({"substitution": "none"}, "substitution must be one of"),
        ({"abs_error": 0}, "abs_error must be above 0"),
        ({"abs_error": np.nan}, "abs_error must be a finite number"),
        ({"abs_error": 1e-12}, "abs_error must be above about .* or it takes minutes"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"threads": 0}, "threads must be at least 1"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(al.InputError, match=message):
        al.evaluate(**{"problem": TIMING_PROBLEM, "plan": TIMING_PLAN, **arguments})
