"""The most popular product and the profitable region, for tastes that the paper does not allow too."""

import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import assortline as al
from assortline import theory
from markets import paper_problem

TWO_PEAKS = al.Mixture([stats.norm(0.2, 0.03), stats.norm(0.8, 0.05)], [2, 3])
TASTES = {
    "skewed": al.Beta(2, 9),
    "u-shaped": al.Beta(0.4, 0.6),
    "two peaks": TWO_PEAKS,
    "with a hole": al.Histogram([0, 0.1, 0.5, 0.7, 1], [3, 0, 1, 4]),
    "measured": al.Empirical(TWO_PEAKS.sample(300).round(2)),
    "unbounded": stats.lognorm(0.6, scale=0.3),
    "heavy tails": stats.cauchy(0.4, 0.1),
}


def problem_with(tastes, tolerance, fixed_cost=20):
    return al.Problem(al.Market(100, tastes, tolerance), al.Continuum(10, 5, 3, fixed_cost))


@pytest.mark.parametrize("tolerance", [0.03, 0.12, 0.7])
@pytest.mark.parametrize("name", TASTES)
def test_they_match_a_dense_scan(name, tolerance):
    problem, (grid, step) = problem_with(TASTES[name], tolerance), np.linspace(-2, 3, 50_001, retstep=True)
    shares = TASTES[name].cdf(grid + tolerance) - TASTES[name].cdf(grid - tolerance)
    popular = theory.most_popular_product(problem.market)
    assert popular.share >= shares.max() - 1e-6
    assert theory.window_share(problem.market, popular.location) == popular.share

    paying = grid[theory.normal_profit(problem, shares) >= 20]
    assert theory.alpha_beta(problem) == pytest.approx((paying[0], paying[-1]), abs=step)
    breaks = np.flatnonzero(np.diff(paying) > 2 * tolerance)
    ends = paying[np.append(0, breaks + 1)] - tolerance, paying[np.append(breaks, -1)] + tolerance
    low, high = np.clip(ends, *problem.market.preferences.support)
    region = theory.profitable_region(problem)
    assert region.low == pytest.approx(low, abs=step)
    assert region.high == pytest.approx(high, abs=step)
    assert region.share == pytest.approx(np.sum(TASTES[name].cdf(high) - TASTES[name].cdf(low)), abs=1e-3)


def test_alpha_is_a_root_to_full_precision():
    problem, cdf = paper_problem(50, 5, 0.1, 20), stats.beta(5, 5).cdf
    least = theory.least_profitable_share(problem)
    root = optimize.brentq(lambda x: cdf(x + 0.1) - cdf(x - 0.1) - least, 0, 0.5, xtol=1e-15)
    assert theory.alpha_beta(problem).alpha == pytest.approx(root, abs=1e-13)


@pytest.mark.parametrize(
    ("tastes", "tolerance", "location"),
    [
        (al.Beta(1, 3), 0.1, 0.1),  # the paper's footnote 6
        (al.Beta(3, 1), 0.1, 0.9),
        (stats.expon(), 2, 2),
        (al.Uniform(30, 50), 1, 40),
        (al.Beta(1, 1), 1e-4, 0.5),
        (al.Beta(2, 2), 7, 0.5),
        (al.Beta(0.5, 0.5), 0.1, 0.1),
        (stats.norm(-3, 2), 0.5, -3),
        (al.Mixture([al.Uniform(0, 1e6), al.Uniform(7, 7.002)], [9_999, 1]), 0.001, 7.001),
    ],
)
def test_the_most_popular_product_where_it_is_known(tastes, tolerance, location):
    popular = theory.most_popular_product(al.Market(50, tastes, tolerance))
    assert popular.location == pytest.approx(location, abs=1e-6)


def test_the_most_popular_product_need_not_be_at_the_mode():
    # The density is equal at both ends of the best window: (x - L) e^-(x - L) = (x + L) e^-(x + L).
    popular = theory.most_popular_product(al.Market(50, stats.gamma(2), 1))
    assert popular.location == pytest.approx(1 / np.tanh(1), abs=1e-7)


def test_a_region_that_barely_exists_is_found():
    market = al.Market(100, al.Beta(2, 7), 0.1)
    popular = theory.most_popular_product(market)
    most = theory.normal_profit(al.Problem(market, al.Continuum(10, 5, 3)), popular.share)
    alpha, beta = theory.alpha_beta(problem_with(market.preferences, 0.1, most - 1e-7))
    assert alpha < popular.location < beta < alpha + 1e-4
    assert theory.profitable_region(problem_with(market.preferences, 0.1, most + 1e-7)).share == 0


@pytest.mark.parametrize(("shift", "scale"), [(-40, 1), (1e6, 3), (0, 1e-9), (5e11, 1e12)])
@pytest.mark.parametrize("shapes", [(2, 6), (1, 1), (0.5, 0.7)])
def test_other_units_change_only_the_units(shapes, shift, scale):
    def locations(problem):
        region, popular = theory.profitable_region(problem), theory.most_popular_product(problem.market)
        return np.array([*theory.alpha_beta(problem), *region.low, *region.high, popular.location])

    moved = locations(problem_with(al.Beta(*shapes, shift, shift + scale), 0.1 * scale))
    assert (moved - shift) / scale == pytest.approx(locations(problem_with(al.Beta(*shapes), 0.1)), abs=1e-6)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (paper_problem(50, 1, 0.1, 50), "needs 23.24% of shoppers, and the most popular reaches 20%"),
        (paper_problem(0, 1, 0.1, 0), "no shopper is expected"),
        (paper_problem(50, 1, 0.1, 0, 9, 2), "too uncertain"),
    ],
)
def test_where_nothing_pays_they_say_why(problem, cause):
    region = theory.profitable_region(problem)
    assert (region.low.size, region.high.size, region.share) == (0, 0, 0)
    assert cause in region.note
    assert "empty" in repr(region)
    with pytest.raises(al.InputError, match=cause):
        theory.alpha_beta(problem)


def test_a_region_in_two_parts_prints_and_pickles():
    region = theory.profitable_region(problem_with(TWO_PEAKS, 0.05))
    assert repr(region).count(" to ") == 2
    assert pickle.loads(pickle.dumps(region)) == region


def test_a_catalogue_has_no_single_region():
    with pytest.raises(al.InputError, match="Continuum"):
        theory.alpha_beta(al.Problem(al.Market(50, al.Uniform(), 0.1), al.Catalog([0.5], 10, 5)))
