import numpy as np
import pytest

import assortline as al
from histories import SIZES, TASTES, serve, shoppers

MARKET = al.Market(60, al.Beta(2, 5, 35.5, 46.5), 1.6, 0.3)


def test_sales_are_distributed_as_when_served_one_by_one():
    history, random = al.generate_history(MARKET, SIZES, 6_000), np.random.default_rng(1)
    stock, sales = history.stock.reshape(-1, 11), history.sales.reshape(-1, 11)
    rates = 60 * random.gamma(1 / 0.09, 0.09, 6_000)
    served = serve(shoppers(random, TASTES["skewed"], rates), SIZES, stock, 1.6)
    for statistic in (lambda s: s, lambda s: s == stock, lambda s: s[:, 1:] * s[:, :-1], np.square):
        difference = statistic(sales).astype(float) - statistic(served)
        assert (np.abs(difference.mean(axis=0)) <= 4 * difference.std(axis=0) / np.sqrt(6_000)).all()


def test_a_seed_fixes_the_history_of_every_store():
    first, again, other = (
        al.generate_history({"a": MARKET, "b": MARKET}, SIZES, 5, seed=s) for s in (1, 1, 2)
    )
    assert first == again != other
    assert first.store_names == ("a", "b")


def test_cover_is_one_value_or_one_per_item():
    stock = al.generate_history(MARKET, [38, 39], 1, absent=0, cover=[0, 100]).stock
    assert stock[0] == 1
    assert stock[1] > 500
    with pytest.raises(al.InputError, match="cover must be one value"):
        al.generate_history(MARKET, SIZES, 1, cover=[1, 2])
