import numpy as np
import pytest
from scipy import stats

import assortline as al

TRUTH = stats.norm(270, 13)
FEET = TRUTH.rvs(4_000, random_state=1)


def test_it_is_a_gaussian_kernel_estimate():
    tastes, points = al.Empirical(FEET[:200], bandwidth=4), np.linspace(200, 340, 281)
    exact = stats.norm.cdf(points[:, None], FEET[:200], 4).mean(axis=1)
    assert tastes.cdf(points) == pytest.approx(exact, abs=2e-4)
    assert tastes.cdf(tastes.ppf([0.01, 0.5, 0.9])) == pytest.approx([0.01, 0.5, 0.9])
    assert tastes.cdf(tastes.support).tolist() == [0, 1]


@pytest.mark.parametrize("unit", [0.001, 1, 5])
def test_it_recovers_the_truth_from_rounded_measurements(unit):
    tastes, points = al.Empirical(unit * np.round(FEET / unit)), np.linspace(220, 320, 501)
    assert tastes.cdf(points) == pytest.approx(TRUTH.cdf(points), abs=0.02)


@pytest.mark.parametrize("repeats", [2, 50, 20_000])
@pytest.mark.parametrize("stray", [[], [0.37]])
def test_no_window_gains_from_the_steps_of_rounded_data(repeats, stray):
    tastes = al.Empirical(np.append(np.repeat(np.arange(40), repeats), stray))
    starts = np.linspace(19, 21, 201)
    shares = tastes.cdf(starts + 1.1) - tastes.cdf(starts)  # unsmoothed, it would hold one value or two
    assert shares.max() / shares.min() < 1.005


@pytest.mark.parametrize(("shift", "scale"), [(1e6, 1), (0, 1e-9), (-3e9, 1e7), (10, -2)])
@pytest.mark.parametrize("samples", [FEET, FEET.round(), FEET[:3]], ids=["exact", "rounded", "three"])
def test_other_units_change_only_the_units(samples, shift, scale):
    tastes, moved = al.Empirical(samples), al.Empirical(shift + scale * samples)
    points = np.linspace(220, 320, 101)
    assert moved.bandwidth == pytest.approx(abs(scale) * tastes.bandwidth)
    if scale > 0:
        assert moved.cdf(shift + scale * points) == pytest.approx(tastes.cdf(points), abs=1e-8)
    else:  # a mirror image lies differently on the grid of cells
        assert 1 - moved.cdf(shift + scale * points) == pytest.approx(tastes.cdf(points), abs=1e-3)


def test_an_outlier_costs_only_its_own_share():
    tastes, points = al.Empirical(np.append(FEET, 1e9)), np.linspace(220, 320, 101)
    assert tastes.cdf(points) == pytest.approx(al.Empirical(FEET).cdf(points), abs=5e-4)
    assert (np.diff(tastes.knots[0]) > 0).all()


def test_distant_peaks_are_not_blurred():
    tastes = al.Empirical(np.concatenate([FEET, FEET + 5_000]))
    assert tastes.cdf(283) - tastes.cdf(257) == pytest.approx((2 * stats.norm.cdf(1) - 1) / 2, abs=0.01)


def test_one_value_will_do_with_a_bandwidth():
    assert al.Empirical([7], bandwidth=2).cdf(9) == pytest.approx(stats.norm.cdf(1), abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([],), "two different values"),
        (([3, 3, 3],), "two different values"),
        (([1, np.nan],), r"samples\[1\] must be a finite number"),
        (([1, None],), r"samples\[1\]"),
        (([[1, 2], [3, 4]],), "flat list"),
        ((["S", "M"],), "samples must be numbers"),
        ((np.ma.array([1, 2, 3], mask=[0, 1, 0]),), "masked"),
        (([1, 2], 0), "bandwidth must be above 0"),
        (([1, 2], 1e-15), "bandwidth must be larger"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(al.InputError, match=cause):
        al.Empirical(*arguments)
