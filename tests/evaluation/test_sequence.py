import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import assortline as al
from markets import paper_problem
from matching import best_total


@st.composite
def seasons(draw):
    """Locations, stock, margins, a tolerance and shoppers on a coarse grid, so that ties are common."""
    locations = sorted(draw(st.sets(st.integers(0, 30), min_size=1, max_size=9)))

    def each(values):
        return draw(st.lists(values, min_size=len(locations), max_size=len(locations)))

    points = draw(st.lists(st.integers(-3, 33), min_size=15, max_size=50))
    return locations, each(st.integers(0, 4)), each(st.integers(-1, 3)), draw(st.integers(1, 12)), points


def replayed(season, substitution, offset=0, divisor=1):
    locations, quantities, margins, tolerance, points = season
    locations, points = (np.add(values, offset) / divisor for values in (locations, points))
    catalog = al.Catalog(locations, price=np.add(margins, 3), cost=5, salvage=3)
    problem = al.Problem(al.Market(1, al.Uniform(), tolerance / divisor), catalog)
    return al.replay(problem, al.Plan(locations, quantities), points, substitution)


@settings(max_examples=300)
@given(seasons(), st.booleans(), st.sampled_from([0, -17, 10**9]), st.sampled_from([1, 10, 100, 7]))
def test_replay_equals_a_loop_in_whole_numbers_in_any_units(season, substitutes, offset, divisor):
    locations, quantities, _, tolerance, points = season
    left, first, lost, unsuited = list(quantities), [0] * len(locations), 0, 0
    for point in points:
        distances = sorted((abs(point - b), j) for j, b in enumerate(locations) if quantities[j])
        ranking = [j for distance, j in distances if distance <= tolerance]
        available = [j for j in ranking[: None if substitutes else 1] if left[j]]
        if available:
            left[available[0]] -= 1
            first[available[0]] += available[0] == ranking[0]
        else:
            lost, unsuited = lost + bool(ranking), unsuited + (not ranking)
    result = replayed(season, "dynamic" if substitutes else "static", offset, divisor)
    assert (result.leftovers.tolist(), result.first_choice_sales.tolist()) == (left, first)
    assert (result.lost, result.unsuited) == (lost, unsuited)
    assert result.sold_out.tolist() == [q > 0 and not n for q, n in zip(quantities, left, strict=True)]


@settings(max_examples=200)
@given(seasons())
def test_controlled_replay_equals_a_maximum_weight_matching(season):
    locations, quantities, margins, tolerance, points = season
    accepts = np.abs(np.subtract.outer(points, locations)) <= tolerance
    result = replayed(season, "controlled", divisor=10)
    assert result.sales @ margins == best_total(accepts, quantities, margins)
    assert result.profit == result.sales @ margins - 2 * sum(quantities)


def test_the_retailer_gives_the_lowest_shoppers_the_lowest_products():
    plan = al.Plan([0.4, 0.6], [2, 2])
    result = al.replay(paper_problem(1, 1, 0.25, 0), plan, [0.7, 0.55, 0.3], "controlled")
    assert (result.first_choice_sales.tolist(), result.substitute_sales.tolist()) == ([1, 1], [1, 0])


def test_a_shopper_at_the_tolerance_buys_and_one_just_beyond_does_not():
    points = [0.4, 0.2, 0.4 + 1e-13, 0.2 - 1e-13]
    result = al.replay(paper_problem(1, 1, 0.1, 0), al.Plan([0.3], [9]), points)
    assert (result.sales.tolist(), result.unsuited) == ([2], 2)


def test_windows_that_only_touch_share_the_shopper_between_them():
    problem, plan = paper_problem(1, 1, 0.1, 0), al.Plan([0.4, 0.6], [1, 1])
    assert al.replay(problem, plan, [0.5]).sales.tolist() == [1, 0]
    assert al.replay(problem, plan, [0.5, 0.5]).sales.tolist() == [1, 1]


def test_empty_plans_and_sequences():
    problem = paper_problem(1, 1, 0.1, 1)
    assert al.replay(problem, al.Plan([], []), [0.5]).unsuited == 1
    assert al.replay(problem, al.Plan([0.5], [2]), []).profit == -5


def test_a_replay_pickles_and_prints():
    result = al.replay(paper_problem(1, 1, 0.1, 1), al.Plan([0.5], [2]), np.full(6, 0.5)[::2])
    assert pickle.loads(pickle.dumps(result)) == result
    assert "1 shopper" in str(result)


@pytest.mark.parametrize(
    ("points", "substitution", "message"),
    [
        ([0.1, np.nan], "static", r"ideal_points\[1\]"),
        ([[0.1]], "static", "flat"),
        ([0.1], "x", "substitution"),
    ],
)
def test_bad_input_is_refused_by_name(points, substitution, message):
    with pytest.raises(al.InputError, match=message):
        al.replay(paper_problem(1, 1, 0.1, 1), al.Plan([0.5], [2]), points, substitution)
