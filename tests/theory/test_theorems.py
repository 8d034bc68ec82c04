"""Theorem 1 and Proposition 4, on the exact retailer-controlled profit."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assortline as al
from assortline import theory
from markets import paper_problem

TASTES = [
    al.Uniform(),
    al.Beta(3, 3),
    al.Beta(1, 4),
    al.Beta(0.5, 0.5),
    al.Histogram([0, 0.3, 0.6, 1], [2, 0, 1]),
]


@st.composite
def assortments(draw, most_products, most_arrivals):
    """A problem without fixed costs, whose margins may differ, and the locations of its products."""
    hundredths = draw(st.lists(st.integers(0, 100), min_size=2, max_size=most_products, unique=True))
    locations = np.sort(hundredths) / 100
    market = al.Market(
        draw(st.floats(2, most_arrivals)),
        draw(st.sampled_from(TASTES)),
        draw(st.floats(0.1, 0.5)),
        draw(st.sampled_from([0, 0, 0.4])),
    )
    cost = draw(st.floats(3.5, 8))
    prices = [draw(st.sampled_from([7, 10, 14])) for _ in locations]
    products = draw(st.sampled_from([al.Continuum(10, cost, 3), al.Catalog(locations, prices, cost, 3)]))
    return al.Problem(market, products), locations


def profit(problem, locations, quantities):
    return al.evaluate(problem, al.Plan(locations, quantities), "controlled").profit


@given(assortments(6, 60), st.data())
def test_theorem_1_profit_is_concave_in_stock_along_any_line(assortment, data):
    problem, locations = assortment
    start, step = (
        np.array([data.draw(st.integers(*ends)) for _ in locations]) for ends in [(0, 10), (-2, 2)]
    )
    start -= np.minimum(4 * step, 0)
    profits = [profit(problem, locations, start + count * step) for count in range(5)]
    assert (np.diff(profits, 2) <= 1e-7).all()


@given(assortments(3, 6))
def test_proposition_4_the_best_stock_lies_within_the_brackets(assortment):
    problem, locations = assortment
    low, high = theory.quantity_brackets(problem, locations)
    stocks = np.array(list(itertools.product(*(range(most + 3) for most in high))))
    profits = np.array([profit(problem, locations, stock) for stock in stocks])
    within = ((low <= stocks) & (stocks <= high)).all(axis=1)
    assert profits[within].max() >= profits.max() - 1e-9


@given(assortments(6, 300), st.data())
def test_proposition_4_a_step_toward_a_bracket_pays_whatever_else_is_stocked(assortment, data):
    problem, locations = assortment
    low, high = theory.quantity_brackets(problem, locations)
    stock = np.array([data.draw(st.integers(0, 80)) for _ in locations])
    for at, unit in enumerate(np.eye(len(stock), dtype=int)):
        for inside, outside in [(low[at], max(low[at] - 1, 0)), (high[at], high[at] + 1)]:
            better, worse = (stock + (units - stock[at]) * unit for units in (inside, outside))
            assert profit(problem, locations, better) >= profit(problem, locations, worse) - 1e-7


def test_without_overlap_both_brackets_are_the_newsvendor_order():
    problem, locations = paper_problem(50, 3, 0.15, 1), [0.81, 0.21, 0.51]
    assert np.array(theory.quantity_brackets(problem, locations)).tolist() == [[13, 14, 29]] * 2


def test_brackets_take_no_products_and_refuse_duplicates():
    problem = paper_problem(50, 3, 0.15, 1)
    assert theory.quantity_brackets(problem, []).low.size == 0
    with pytest.raises(al.InputError, match="duplicate"):
        theory.quantity_brackets(problem, [0.2, 0.2])
