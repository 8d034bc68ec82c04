import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assortline as al
from assortline.model.windows import Windows


@given(st.lists(st.integers(-20, 120), min_size=1, max_size=8, unique=True), st.floats(0.01, 0.8))
def test_the_borders_are_the_cdf_at_the_ends_and_midpoints(hundredths, tolerance):
    locations, market = np.sort(hundredths) / 100, al.Market(50, al.Beta(2, 3), tolerance)
    windows, cdf = Windows.of(market, locations), market.preferences.cdf
    assert windows.low == pytest.approx(cdf(locations - tolerance))
    assert windows.high == pytest.approx(cdf(locations + tolerance))
    for (product, skipped), border in np.ndenumerate(windows.middle):
        neighbour = np.append(locations, np.full(9, np.inf))[product + skipped + 1]
        assert border == pytest.approx(
            cdf(min((locations[product] + neighbour) / 2, locations[product] + tolerance))
        )
    assert windows.first_choice_shares == pytest.approx(
        al.theory.first_choice_probabilities(market, locations)
    )


@pytest.mark.parametrize("shift", [0, 1e6])
def test_products_2l_apart_do_not_overlap_through_rounding(shift):
    windows = Windows.of(
        al.Market(50, al.Uniform(shift, shift + 1), 0.05), shift + 0.05 + 0.1 * np.arange(10)
    )
    assert windows.middle.shape == (10, 0)
    assert (windows.high[:-1] <= windows.low[1:]).all()


def test_no_products_have_no_windows():
    assert Windows.of(al.Market(50, al.Uniform(), 0.1), np.array([])).first_choice_shares.size == 0
