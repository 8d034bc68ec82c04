import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import assortline as al
from matching import best_total


@st.composite
def demands(draw):
    """Stock, margins and customers of every type, nested ones included."""
    size = draw(st.integers(1, 6))
    types = [(length, first) for first in range(size) for length in range(1, size - first + 1)]
    quantities, margins = (
        draw(st.lists(st.integers(low, 5), min_size=size, max_size=size)) for low in (0, -2)
    )
    return quantities, margins, {kind: draw(st.integers(0, 3)) for kind in types}


@settings(max_examples=150)
@given(demands(), st.booleans())
def test_the_allocation_is_feasible_and_equals_a_maximum_matching(demand, weighted):
    quantities, margins, customers = demand
    result = al.allocate(quantities, customers, margins if weighted else None)
    margins = margins if weighted else np.ones(len(quantities))
    accepts = np.array([[i <= j < i + length for j in range(len(quantities))] for length, i in customers])
    counts = list(customers.values())
    assert not result.units[~accepts].any()
    assert min(result.units.min(), result.leftovers.min(), result.unserved.min()) >= 0
    assert (result.units.sum(axis=1) + result.unserved).tolist() == counts
    assert result.sales @ margins == best_total(np.repeat(accepts, counts, axis=0), quantities, margins)


@given(demands())
def test_the_allocation_is_the_one_in_lemma_2(demand):
    quantities, _, customers = demand
    result, size, waiting = al.allocate(quantities, customers), len(quantities), dict(customers)
    for j, left in enumerate(quantities):
        for flexibility in range(1, size - j + 1):
            for k in range(j + 1):
                kind = (flexibility + k, j - k)
                units = min(waiting[kind], left)
                waiting[kind], left = waiting[kind] - units, left - units
                assert result.units[result.types.index(kind), j] == units


@given(st.sets(st.integers(-2, 22), max_size=8), st.integers(1, 12))
def test_type_probabilities_match_a_count_over_the_market(twentieths, tolerance):
    locations, market = np.array(sorted(twentieths)) / 20, al.Market(1, al.Beta(2, 3), tolerance / 20)
    expected = Counter()
    for cell, share in enumerate(np.diff(market.preferences.cdf(np.arange(21) / 20))):
        accepted = np.flatnonzero(np.abs(locations - (cell + 0.5) / 20) <= market.tolerance)
        if accepted.size:
            expected[len(accepted), accepted[0]] += share
    assert al.customer_types(market, locations[::-1]) == pytest.approx(dict(expected))


def test_an_allocation_pickles_and_prints():
    result = al.allocate([1, 2], {(2, 0): 2, (1, 0): 1})
    assert pickle.loads(pickle.dumps(result)) == result
    assert "(2, 0)" in str(result)
    assert al.allocate([], {}).units.shape == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 1], {(2, 1): 1}), "counted from 0"),
        (([1], {(0, 0): 1}), "l must be at least 1"),
        (([1], {0: 1}), "a type"),
        (([1], {(1, 0): -1}), r"customers\[\(1, 0\)\]"),
        (([1], [1]), "a mapping"),
        (([1.5], {}), "quantities"),
        (([1], {}, [1, 2]), "same length"),
        (([1] * 1001, {}), "at most 1,000"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(al.InputError, match=message):
        al.allocate(*arguments)
