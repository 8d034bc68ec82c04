from functools import cache

import numpy as np
import pytest

import assortline as al
from assortline.estimation.fitting import fit_history
from assortline.estimation.pooling import fit_chain
from histories import SIZES, changed


@cache
def chain(shift):
    """Forty stores of unequal size, with six periods each, whose tastes are shifted by about so much."""
    random = np.random.default_rng(0)
    markets = {
        f"store {at:02}": al.Market(40 * random.lognormal(0, 0.5), al.Beta(4, 5, 35 + by, 47 + by), 0.8, 0.2)
        for at, by in enumerate(random.normal(0, shift, 40))
    }
    history = al.generate_history(markets, SIZES, 6)
    return markets, history, fit_chain(history)


def taste_error(markets, fits):
    cdfs = (
        (fits[name].market.preferences.cdf(SIZES), markets[name].preferences.cdf(SIZES)) for name in markets
    )
    return np.mean([np.abs(fitted - true).max() for fitted, true in cdfs])


def alone(history):
    columns = history.period, history.location, history.sales, history.stock
    return {
        name: fit_history(al.History(*(column[history.store == at] for column in columns)), tolerance=0.8)
        for at, name in enumerate(history.store_names)
    }


def test_pooling_beats_a_store_alone_that_is_told_the_tolerance_and_beats_the_chain_average():
    markets, history, fitted = chain(0.4)
    pooled = taste_error(markets, fitted.stores)
    assert pooled < 0.8 * taste_error(markets, alone(history))
    assert pooled < 0.6 * taste_error(markets, dict.fromkeys(markets, fitted.chain))


def test_the_amount_of_pooling_is_learnt():
    def spread_of_medians(fits):
        return np.std([fit.market.preferences.ppf(0.5) for fit in fits.values()])

    (_, history, alike), (_, _, unlike) = chain(0), chain(0.4)
    assert spread_of_medians(alike.stores) < 0.4 * spread_of_medians(alone(history))
    assert spread_of_medians(unlike.stores) == pytest.approx(0.35, abs=0.1)


def test_several_stores_give_the_average_store_and_their_sizes_are_not_variation():
    markets, history, fitted = chain(0.4)
    assert fit_history(history) == fitted.chain
    market = fitted.chain.market
    assert market.arrivals == pytest.approx(np.mean([each.arrivals for each in markets.values()]), rel=0.05)
    assert market.arrivals_cv == pytest.approx(0.2, abs=0.04)
    assert 0.8 in fitted.chain.tolerance_interval
    assert (fitted.chain.stores, fitted.chain.periods) == (40, 240)


def test_most_stores_intervals_hold_their_arrivals():
    markets, _, fitted = chain(0.4)
    assert sum(markets[name].arrivals in fit.arrivals_interval for name, fit in fitted.stores.items()) >= 34


def test_bad_stores_are_named_and_the_others_kept():
    _, history, _ = chain(0)
    sales = np.select([history.store == 3, history.store == 7], [0, history.stock], history.sales)
    calls = []
    fitted = fit_chain(
        changed(history, sales=sales, store=np.array(history.store_names)[history.store]),
        tolerance=0.8,
        progress=lambda *counts: calls.append(counts),
    )
    assert list(fitted.failures) == ["store 03", "store 07"]
    assert "'store 03' was not fitted: nothing was sold" in str(fitted)
    assert "every item sold out" in fitted.failures["store 07"]
    assert {fit.market.tolerance for fit in fitted.fits} == {0.8}
    assert calls[-1] == (38, 38) == (len(fitted.stores), 38)


def test_totals_by_store_are_pooled_too():
    history = al.History(
        None, [1, 2, 3] * 3, [100, 300, 200, 110, 290, 190, 1, 0, 0], store=np.repeat([*"abc"], 3)
    )
    small = fit_chain(history, next_size_share=0.5).stores["c"]
    assert small.demand.argmax() == 1
    assert small.market.arrivals == pytest.approx(1, rel=0.02)


def test_one_store_is_its_own_chain_and_no_store_is_refused():
    columns = None, [1, 2], [5, 9]
    fitted = fit_chain(al.History(*columns, store=["a", "a"]), tolerance=1)
    assert fitted.stores == {"a": fitted.chain}
    with pytest.raises(al.InputError, match="no store column"):
        fit_chain(al.History(*columns), tolerance=1)
