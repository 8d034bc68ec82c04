import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assortline as al
from assortline import theory

MARKET = al.Market(50, al.Beta(2, 5), 0.1)


@given(st.lists(st.integers(-20, 120), min_size=1, max_size=8, unique=True), st.floats(0.01, 0.8))
def test_shares_match_shoppers_who_each_pick_the_nearest(hundredths, tolerance):
    locations = np.array(hundredths) / 100
    market = al.Market(50, al.Histogram([0, 0.3, 1], [2, 1]), tolerance)
    shoppers = market.preferences.ppf((np.arange(10_000) + 0.5) / 10_000)
    distance = np.abs(shoppers[:, None] - locations)
    chosen = distance.argmin(axis=1)[distance.min(axis=1) <= tolerance]
    counted = np.bincount(chosen, minlength=len(locations)) / len(shoppers)
    assert theory.first_choice_probabilities(market, locations) == pytest.approx(counted, abs=2e-4)


def test_each_row_is_an_assortment_in_its_own_order():
    low, high = theory.first_choice_intervals(MARKET, [[0.5, 0.2, 0.4], [0.1, 0.5, 0.9]])
    assert low == pytest.approx(np.array([[0.45, 0.1, 0.3], [0, 0.4, 0.8]]))
    assert high == pytest.approx(np.array([[0.6, 0.3, 0.45], [0.2, 0.6, 1]]))


def test_an_empty_assortment_has_no_shares():
    assert theory.first_choice_probabilities(MARKET, []).shape == (0,)


@pytest.mark.parametrize(
    ("market", "locations", "cause"),
    [
        (MARKET, [0.2, 0.5, 0.2], "duplicate"),
        (MARKET, [0.2, np.inf], r"locations\[1\] must be a finite"),
        (MARKET, 0.5, "a list"),
        (MARKET.preferences, [0.5], "market must be an assortline.Market"),
    ],
)
def test_bad_input_names_its_cause(market, locations, cause):
    with pytest.raises(al.InputError, match=cause):
        theory.first_choice_probabilities(market, locations)
