import numpy as np
import pytest
from scipy import stats

import assortline as al
from assortline.model.preferences import as_preferences

SHARES = np.array([1e-6, 0.01, 0.3, 0.5, 0.77, 0.999])
EDGES, WEIGHTS = [-2, 0, 1, 4, 4.5], [1, 3, 0, 2]
# Each of ours, and the same distribution from SciPy.
TWINS = {
    "uniform": (al.Uniform(-3, 5), stats.uniform(-3, 8)),
    "skewed": (al.Beta(2, 7, 100, 140), stats.beta(2, 7, 100, 40)),
    "u-shaped": (al.Beta(0.5, 0.8), stats.beta(0.5, 0.8)),
    "flat beta": (al.Beta(1, 1), stats.uniform()),
    "narrow": (al.Beta(4000, 9000), stats.beta(4000, 9000)),
    "histogram": (al.Histogram(EDGES, WEIGHTS), stats.rv_histogram((WEIGHTS, EDGES), density=False)),
    "mixture": (
        al.Mixture([al.Uniform(0, 1), al.Uniform(0, 3)], [1, 3]),
        stats.rv_histogram(([1, 1], [0, 1, 3]), density=False),
    ),
    "nested mixture": (
        al.Mixture([al.Mixture([al.Beta(1, 2), al.Beta(2, 1)], [5, 5]), stats.uniform()], [0.2, 0.1]),
        stats.uniform(),
    ),
    "unbounded": (as_preferences(stats.norm(270, 13)), stats.norm(270, 13)),
}


@pytest.mark.parametrize("name", TWINS)
def test_each_distribution_matches_scipy(name):
    ours, theirs = TWINS[name]
    low, high = ours.support
    points = np.concatenate([low + (high - low) * np.arange(-0.205, 1.2, 0.01), theirs.ppf([0.2, 0.4, 0.9])])
    assert ours.cdf(points) == pytest.approx(theirs.cdf(points), abs=1e-12)
    assert ours.pdf(points) == pytest.approx(theirs.pdf(points), rel=1e-9, abs=1e-12)
    assert ours.ppf(SHARES) == pytest.approx(theirs.ppf(SHARES), rel=1e-9)
    assert theirs.cdf([low, high]) == pytest.approx([0, 1], abs=2e-10)


@pytest.mark.parametrize("name", TWINS)
def test_samples_follow_the_distribution_and_the_seed(name):
    ours, theirs = TWINS[name]
    drawn = ours.sample(2_000, seed=3)
    assert stats.kstest(drawn, theirs.cdf).pvalue > 0.01
    assert np.array_equal(drawn, ours.sample(2_000, seed=3))
    assert not np.array_equal(drawn, ours.sample(2_000, seed=4))


@pytest.mark.parametrize("name", TWINS)
def test_results_keep_the_shape_of_their_argument(name):
    ours, _ = TWINS[name]
    for function in (ours.cdf, ours.pdf, ours.ppf):
        assert np.shape(function(0.5)) == ()
        assert function(np.full((2, 3), 0.5)).shape == (2, 3)
        assert function([]).shape == (0,)
    assert ours.cdf([-np.inf, np.inf]).tolist() == [0, 1]


def test_beta_2_2_has_its_closed_form():
    x = np.linspace(0, 1, 11)
    assert al.Beta(2, 2).cdf(x) == pytest.approx(3 * x**2 - 2 * x**3)
    assert al.Beta(2, 2).pdf(x) == pytest.approx(6 * x * (1 - x))


def test_the_quantile_at_a_hole_is_its_lower_end():
    mixture = al.Mixture([al.Uniform(0, 1), al.Uniform(2, 3)], [1, 1])
    assert mixture.ppf(0.5) == pytest.approx(1)
    assert al.Histogram([0, 1, 2, 3], [1, 0, 1]).ppf(0.5) == 1


def test_a_group_of_weight_0_plays_no_part():
    mixture = al.Mixture([al.Uniform(0, 1), al.Beta(0.5, 0.5, 5, 9)], [2, 0])
    assert mixture.support == (0, 1)
    assert mixture.pdf(5) == 0


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="SciPy before 1.15")
def test_scipys_newer_distributions_work():
    tastes = al.Market(1, stats.Normal(mu=3, sigma=2), 1).preferences
    assert tastes.ppf(SHARES) == pytest.approx(stats.norm(3, 2).ppf(SHARES))
    assert tastes.cdf(5) == pytest.approx(stats.norm.cdf(1))


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (al.Uniform, (1, 1), r"high must be above low \(1\); got 1"),
        (al.Uniform, (0, np.inf), "high must be a finite number; got inf"),
        (al.Uniform, ("0", 1), "low must be a number; got '0'"),
        (al.Beta, (0, 1), "a must be above 0"),
        (al.Beta, (1, np.nan), "b must be a finite number"),
        (al.Beta, (1, 1, 2, 1), "high must be above low"),
        (al.Histogram, ([0, 1], [1, 1]), "one more entry"),
        (al.Histogram, ([0, 1, 1], [1, 1]), "strictly increasing"),
        (al.Histogram, ([0, 1, 2], [1, -1]), r"weights\[1\] must be at least 0"),
        (al.Histogram, ([0, 1], [0]), "above 0 somewhere"),
        (al.Mixture, ([], []), "above 0 somewhere"),
        (al.Mixture, (al.Uniform(), [1]), "a list of distributions"),
        (al.Mixture, ([al.Uniform()], [1, 2]), "same length; got 1 and 2"),
        (al.Mixture, ([0.5], [1]), "each of components"),
        (as_preferences, ([0.1, 0.2],), "Empirical"),
        (as_preferences, (al.Beta,), "continuous SciPy"),
        (as_preferences, (stats.poisson(3),), "continuous SciPy"),
        (as_preferences, (stats.norm(0, -1),), "valid parameters"),
        (as_preferences, (stats.beta,), "valid parameters"),
        (as_preferences, (stats.norm([0, 1]),), "one SciPy distribution"),
        (as_preferences, (stats.multivariate_normal([0, 0]),), "continuous SciPy"),
        (al.Uniform().ppf, (1.5,), "share must be at most 1"),
        (al.Uniform().sample, (-1,), "size must be at least 0"),
        (al.Uniform().sample, (5, 0.5), "seed must be a whole number"),
    ],
)
def test_bad_input_names_its_cause(make, arguments, cause):
    with pytest.raises(al.InputError, match=cause):
        make(*arguments)
