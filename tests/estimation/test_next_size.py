import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assortline as al

steps = st.lists(st.floats(0.2, 3), min_size=2, max_size=6)


@given(steps, st.floats(0.2, 3))
def test_the_share_is_a_count_of_evenly_spread_shoppers(steps, tolerance):
    sizes = np.cumsum([0, *steps])
    distances = np.abs(np.linspace(0, sizes[-1], 40_001)[:, None] - sizes)
    first, second = np.sort(distances, axis=1)[:, :2].T
    inner = (first <= tolerance) & ~np.isin(distances.argmin(axis=1), [0, len(steps)])
    assert al.next_size_share(tolerance, sizes) == pytest.approx(
        np.mean(second[inner] <= tolerance), abs=0.005
    )


@given(steps, st.floats(0, 1))
def test_the_conversions_are_inverse(steps, share):
    sizes = np.cumsum([0, *steps])
    assert al.next_size_share(al.tolerance_from_share(share, sizes), sizes) == pytest.approx(share, abs=1e-6)


def test_even_steps_run_from_half_a_step_to_a_whole_one():
    assert [al.tolerance_from_share(share, 2) for share in (0, 0.5, 1)] == [1, 1.5, 2]


def test_a_share_needs_a_next_size_and_is_no_percentage():
    with pytest.raises(al.InputError, match="at least two"):
        al.tolerance_from_share(0.5, [40])
    with pytest.raises(al.InputError, match="at most 1; got 40"):
        al.tolerance_from_share(40, 1)
