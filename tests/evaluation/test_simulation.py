import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import assortline as al
import oracle
from assortline import _native
from assortline.evaluation.accounts import native_assortment
from assortline.model.windows import Windows
from markets import REFERENCE_PLANS, REGIMES, TIMING_PLAN, TIMING_PROBLEM, paper_problem
from strategies import catalogues


@pytest.mark.parametrize("reference", REFERENCE_PLANS)
def test_means_match_the_exact_profits(reference):
    problem, plan, *exact = reference
    seasons = al.simulate(problem, plan, seasons=1_000_000)
    for regime, profit in zip(REGIMES, exact, strict=True):
        mean, profits = seasons.evaluation[regime], seasons.profit[regime]
        assert abs(mean.profit - profit) < 4 * mean.std_error
        assert mean.profit == pytest.approx(profits.mean())
        assert mean.std_error == pytest.approx(stats.sem(profits))


def test_standard_errors_are_calibrated():
    problem, plan, _, exact, _ = REFERENCE_PLANS[0]
    means = [al.simulate(problem, plan, 2000, seed).evaluation["dynamic"] for seed in range(300)]
    assert stats.kstest([(mean.profit - exact) / mean.std_error for mean in means], "norm").pvalue > 0.01


@given(catalogues())
def test_each_regime_earns_at_least_the_one_before_on_every_path(case):
    profit = al.simulate(*case, seasons=500).profit
    assert (profit["static"] <= profit["dynamic"]).all()
    assert (profit["dynamic"] <= profit["controlled"]).all()


@given(catalogues(least_price=1.0))
def test_accounts_balance(case):
    problem, plan = case
    seasons, terms = al.simulate(problem, plan, seasons=300), problem.terms(plan)
    for mean in seasons.evaluation.values():
        assert mean.sales + mean.leftovers == pytest.approx(plan.quantities)
        assert mean.first_choice_sales + mean.substitute_sales == pytest.approx(mean.sales)
        assert mean.sales.sum() + mean.lost + mean.unsuited == pytest.approx(seasons.customers.mean())
        assert terms.margin @ mean.sales - terms.outlay(plan.quantities) == pytest.approx(mean.profit)
        assert min(mean.lost, mean.substitute_sales.min(), mean.leftovers.min()) >= 0
    assert not seasons.evaluation["static"].substitute_sales.any()
    assert not seasons.evaluation["controlled"].sales[terms.margin < 0].any()


@given(catalogues(most_products=4, least_price=1.0))
def test_dynamic_sales_match_the_exact_recursion(case):
    sales = al.simulate(*case, seasons=200_000).evaluation["dynamic"].sales
    # No product's sales have a standard deviation above 4.5, so this is five standard errors.
    assert sales == pytest.approx(oracle.exact_sales(*case), abs=0.05)


@given(catalogues(least_price=1.0), st.sampled_from(REGIMES))
def test_accounts_match_evaluate(case, regime):
    simulated = al.simulate(*case, seasons=200_000).evaluation[regime]
    expected = al.evaluate(*case, regime, abs_error=0.02)
    assert simulated.sales == pytest.approx(expected.sales, abs=0.06)
    assert (simulated.lost, simulated.unsuited) == pytest.approx((expected.lost, expected.unsuited), abs=0.4)
    assert simulated.coverage == pytest.approx(expected.coverage)
    if regime != "controlled":
        assert simulated.first_choice_sales == pytest.approx(expected.first_choice_sales, abs=0.06)
        assert simulated.sellout_probability == pytest.approx(expected.sellout_probability, abs=0.03)


@given(catalogues(most_products=30, least_price=1.0), st.integers(1, 400))
def test_vector_and_scalar_kernels_give_the_same_bits(case, seasons):
    problem, plan = case
    market = problem.market
    assortment = native_assortment(Windows.of(market, plan.stocked().locations), plan, problem.terms(plan))
    outcomes = set()
    for kernel in _native.simulation_kernels():
        customers, profits = np.empty(seasons, np.uint64), list(np.empty((3, seasons)))
        arguments = (market.arrivals, market.arrivals_cv, 1, 1, customers, profits, kernel)
        outcomes.add(pickle.dumps((_native.simulate(assortment, *arguments), customers, profits)))
    assert len(outcomes) == 1


@pytest.mark.parametrize(("arrivals", "cv"), [(3, 0), (50, 0), (50, 0.3), (5, 2), (20_000, 0), (3000, 0.8)])
def test_the_number_of_customers_has_the_stated_distribution(arrivals, cv):
    problem = paper_problem(arrivals, 1, 0.1, 0, arrivals_cv=cv)
    customers = al.simulate(problem, al.Plan([], []), seasons=20_000).customers
    law = stats.nbinom(cv**-2, 1 / (1 + arrivals * cv**2)) if cv else stats.poisson(arrivals)
    edges = np.unique(law.ppf(np.linspace(0.05, 0.95, 19)))
    observed = np.bincount(np.searchsorted(edges, customers))
    assert stats.chisquare(observed, 20_000 * np.diff([0, *law.cdf(edges), 1])).pvalue > 0.001


def test_a_seed_fixes_the_shoppers_whatever_the_threads_length_or_plan():
    seasons = al.simulate(TIMING_PROBLEM, TIMING_PLAN, 30_001, seed=7, threads=1)
    assert seasons == al.simulate(TIMING_PROBLEM, TIMING_PLAN, 30_001, seed=7, threads=3)
    assert seasons != al.simulate(TIMING_PROBLEM, TIMING_PLAN, 30_001, seed=8)
    shorter = al.simulate(TIMING_PROBLEM, TIMING_PLAN, 5, seed=7)
    assert (shorter.profit["dynamic"] == seasons.profit["dynamic"][:5]).all()
    # A product off the end of the market changes nothing but the outlay.
    wider = al.Plan([*TIMING_PLAN.locations, 2], [*TIMING_PLAN.quantities, 1])
    profit = al.simulate(TIMING_PROBLEM, wider, 30_001, seed=7).profit["dynamic"]
    np.testing.assert_allclose(profit, seasons.profit["dynamic"] - 2.1)


def test_a_product_with_no_stock_keeps_its_place_and_is_nobodys_first_choice():
    problem = paper_problem(20, 2, 0.2, 1)
    gapped = al.simulate(problem, al.Plan([0.3, 0.5, 0.7], [5, 0, 5]), 1000)
    assert gapped.profit == al.simulate(problem, al.Plan([0.3, 0.7], [5, 5]), 1000).profit
    assert gapped.evaluation["static"].sales[1] == gapped.evaluation["static"].sellout_probability[1] == 0


def test_empty_plans_and_markets():
    nothing = al.simulate(TIMING_PROBLEM, al.Plan([], []), 100)
    assert not nothing.profit["controlled"].any()
    assert nothing.evaluation["dynamic"].unsuited == nothing.customers.mean() > 0
    nobody = al.simulate(paper_problem(0, 1, 0.1, 1, arrivals_cv=0.5), al.Plan([0.5], [3]), 100)
    assert not nobody.customers.any()
    assert (nobody.profit["dynamic"] == -7).all()


def test_a_million_arrivals():
    problem = paper_problem(1e6, 1, 0.15, 0.1)
    plan = al.Plan(TIMING_PLAN.locations, TIMING_PLAN.quantities * 20_000)
    mean = al.simulate(problem, plan, seasons=64).evaluation["dynamic"]
    assert abs(mean.profit - al.evaluate(problem, plan).profit) < 4 * mean.std_error


def test_a_thousand_products_that_suit_everyone_sell_like_one():
    plan = al.Plan(np.linspace(0, 1, 1000), np.ones(1000))
    seasons = al.simulate(paper_problem(1000, 5, 2, 0), plan, seasons=200)
    pooled = 7 * np.minimum(seasons.customers, 1000) - 2000
    assert (seasons.profit["dynamic"] == pooled).all()
    assert (seasons.profit["controlled"] == pooled).all()


def test_python_allocates_only_the_results():
    al.simulate(TIMING_PROBLEM, TIMING_PLAN, 1)
    tracemalloc.start()
    al.simulate(TIMING_PROBLEM, TIMING_PLAN, 500_000)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 32 * 500_000 + 100_000


@pytest.mark.parametrize("count", [1, 10])
def test_results_are_read_only_picklable_and_readable(count):
    seasons = al.simulate(TIMING_PROBLEM, TIMING_PLAN, count)
    copy = pickle.loads(pickle.dumps(seasons))
    assert copy == seasons
    for result in (seasons, copy):
        assert not any(values.flags.writeable for values in (result.customers, *result.profit.values()))
    assert tuple(seasons.profit) == REGIMES
    assert "other" not in seasons.profit
    assert f"{count} simulated season" in str(seasons)
    assert "Expected profit" in str(seasons.evaluation["dynamic"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seasons": 0}, "seasons must be at least 1"),
        ({"seasons": 2.5}, "seasons must be a whole number"),
        ({"seasons": 10**12}, "seasons must be at most 250,000,000"),
        ({"problem": paper_problem(1e8, 1, 0.1, 0), "seasons": 10**6}, "at most 100,000 with 100,000,000"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"plan": [0.5]}, "plan must be an assortline.Plan"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(al.InputError, match=message):
        al.simulate(**{"problem": TIMING_PROBLEM, "plan": TIMING_PLAN} | arguments)
