import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from assortline.model import demand

CVS = st.sampled_from([0, 1e-3, 0.3, 3])


def law(mean, cv):
    return stats.nbinom(cv**-2, 1 / (1 + mean * cv**2)) if cv else stats.poisson(mean)


@given(st.floats(0.01, 200), CVS)
def test_tails_and_sales_match_scipy(mean, cv):
    tails = law(mean, cv).sf(np.arange(-1, 300))
    assert demand.at_least(np.arange(301), mean, cv) == pytest.approx(tails, abs=1e-8)
    assert demand.expected_sales(np.arange(301), mean, cv) == pytest.approx(np.cumsum(tails) - 1, abs=1e-6)


@given(st.floats(1e-6, 1 - 1e-6), st.floats(-3, 8).map(lambda power: 10**power), CVS)
def test_the_quantile_is_the_least_stock_that_reaches_the_fractile(fractile, mean, cv):
    stock = demand.quantile(fractile, mean, cv)
    assert law(mean, cv).cdf(stock - 1) - 1e-9 < fractile <= law(mean, cv).cdf(stock) + 1e-9


@pytest.mark.parametrize("cv", [0, 1e-12, 0.5])
def test_no_demand_needs_no_stock(cv):
    assert demand.quantile([0, 0.5, 0.999], 0, cv).tolist() == [0, 0, 0]
    assert demand.quantile(0, [0.5, 40], cv).tolist() == [0, 0]
    assert demand.expected_sales([0, 1, 5], 0, cv).tolist() == [0, 0, 0]


@pytest.mark.parametrize("cv", [1e-9, 2e-8, 1e-6])
def test_a_tiny_uncertainty_changes_next_to_nothing(cv):
    stock = np.arange(30, 70)
    assert demand.expected_sales(stock, 50, cv) == pytest.approx(demand.expected_sales(stock, 50), abs=1e-6)
