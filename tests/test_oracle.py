"""The oracle that other tests rely on, against published figures and closed forms."""

import itertools

import numpy as np
import pytest

import assortline as al
from assortline.model import demand
from markets import REFERENCE_PLANS, paper_problem
from oracle import best_by_enumeration, exact_profit, exact_sales, profit_table


@pytest.mark.parametrize(("problem", "plan", "static", "dynamic", "controlled"), REFERENCE_PLANS)
def test_both_recursions_give_the_reference_profits(problem, plan, static, dynamic, controlled):
    assert exact_profit(problem, plan) == pytest.approx(dynamic, abs=1e-4)
    assert profit_table(problem, plan.locations, plan.quantities).flat[-1] == pytest.approx(dynamic, abs=1e-4)


@pytest.mark.parametrize("cv", [0, 0.5])
def test_products_far_apart_are_separate_newsvendors(cv):
    sales = exact_sales(paper_problem(20, 1, 0.1, 0, arrivals_cv=cv), al.Plan([0.05, 0.5, 0.8], [2, 5, 0]))
    assert sales == pytest.approx(demand.expected_sales([2, 5, 0], [3, 4, 4], cv))


def test_an_empty_plan_earns_nothing():
    assert exact_profit(paper_problem(20, 1, 0.1, 1), al.Plan([], [])) == 0


@pytest.mark.parametrize(
    "limits", [al.Limits(), al.Limits(max_products=2), al.Limits(max_units=4), al.Limits(budget=17)]
)
def test_enumeration_finds_the_best_of_the_allowed_plans(limits):
    cost = np.array([4, 5, 3])
    catalog = al.Catalog([0.3, 0.5, 0.7], [12, 1, 9], cost, 2, 0.5, pack_size=[2, 1, 1], must_stock=[0, 1, 0])
    problem = al.Problem(al.Market(7, al.Beta(2, 2), 0.25, 0.3), catalog, limits)
    table = profit_table(problem, catalog.locations, [12, 12, 12])
    profits = [
        table[stock]
        for stock in itertools.product(range(0, 13, 2), range(1, 13), range(13))
        if np.count_nonzero(stock) <= (limits.max_products or 3)
        and sum(stock) <= (limits.max_units or 99)
        and cost @ stock <= (limits.budget or 999)
    ]
    plan, profit = best_by_enumeration(problem)
    assert profit == pytest.approx(max(profits))
    assert profit == pytest.approx(exact_profit(problem, plan))


def test_enumeration_says_when_no_plan_is_allowed():
    catalog = al.Catalog([0.3, 0.5], 10, 5, must_stock=True)
    problem = al.Problem(al.Market(5, al.Uniform(), 0.2), catalog, al.Limits(max_units=1))
    assert best_by_enumeration(problem) == (None, -np.inf)
