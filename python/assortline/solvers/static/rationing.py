"""Stock for given products when nobody substitutes, within the caps on units and spending."""

import numpy as np

from assortline.model.plan import Plan
from assortline.model.products import Terms
from assortline.model.record import Floats, Ints
from assortline.model.windows import Windows
from assortline.solvers.newsvendors import Newsvendors
from assortline.solvers.survey import Survey


def fits(survey: Survey, terms: Terms, stock: Ints) -> bool:
    return bool(stock.sum() <= survey.caps[0] and np.sum(terms.cost * stock) <= survey.caps[1])


def weightings(survey: Survey, terms: Terms) -> list[Floats]:
    """Ways to measure what a unit uses of the caps: of each alone, and of both."""
    # Even a free item is given some weight, so that a high enough price removes it.
    uses = (np.ones(len(terms.cost)), np.maximum(terms.cost, 1e-3 * terms.overage))
    alone = [use / max(cap, use.min()) for use, cap in zip(uses, survey.caps, strict=True) if cap < np.inf]
    return (
        alone[:1] if np.ptp(terms.cost) == 0 else [*alone, alone[0] + alone[1]] if len(alone) > 1 else alone
    )


def first_choice_demand(survey: Survey, locations: Floats) -> Floats:
    return survey.market.arrivals * Windows.of(survey.market, locations).first_choice_shares


def ration(survey: Survey, locations: Floats) -> tuple[Plan, float]:
    """A plan within the caps from some of these products, and its objective if demand were normal."""
    while locations.size:
        products, wanted = survey.newsvendors(locations), first_choice_demand(survey, locations)
        stock = _within_caps(survey, products, wanted)
        profit = np.where(products.terms.must_stock, np.inf, products.profit(stock, wanted))
        if profit.min() > 0:
            return Plan(locations, stock), float(products.normal_profit_of(stock, wanted).sum())
        # Dropping the worst frees stock for the rest.
        losers = np.argsort(profit, kind="stable")[: max(np.count_nonzero(profit <= 0) // 3, 1)]
        locations = np.delete(locations, losers)
    return Plan([], []), 0.0


def _within_caps(survey: Survey, products: Newsvendors, wanted: Floats) -> Ints:
    ample = products.best_stock(wanted, products.terms.must_stock)
    if fits(survey, products.terms, ample):
        return ample
    stocks = [
        _ration_by(survey, products, wanted, ample, weights) for weights in weightings(survey, products.terms)
    ]
    return max(stocks, key=lambda stock: float(products.profit(stock, wanted).sum()))


def _ration_by(survey: Survey, products: Newsvendors, wanted: Floats, ample: Ints, weights: Floats) -> Ints:
    """Raises the price of the caps until they hold, then spends what is left on the best packs."""
    terms, pack = products.terms, products.terms.pack_size
    scarce, cheap, dear = (
        np.zeros_like(ample) + pack * terms.must_stock,
        0.0,
        float(np.max(terms.margin / weights)),
    )
    for _ in range(10):
        price = (cheap + dear) / 2
        stock = products.charged(price * weights).best_stock(wanted, terms.must_stock)
        if fits(survey, terms, stock):
            scarce, dear = stock, price
        else:
            ample, cheap = stock, price
    # Units that are sure to sell all go at one price, so part of that last step may still fit.
    extra = np.maximum(ample - scarce, 0)
    room = [
        float(cap - np.sum(use * scarce)) / max(float(np.sum(use * extra)), 1e-300)
        for cap, use in zip(survey.caps, (np.ones(len(pack)), terms.cost), strict=True)
    ]
    stock = scarce + (min(*room, 1.0) * (1 - 1e-12) * extra // pack).astype(np.int64) * pack
    for _ in range(2 * len(stock)):
        gain = products.profit(stock + pack, wanted) - products.profit(stock, wanted)
        allowed = (stock.sum() + pack <= survey.caps[0]) & (
            np.sum(terms.cost * stock) + terms.cost * pack <= survey.caps[1]
        )
        merit = np.where(allowed, gain / (weights * pack), 0)
        if merit.max() <= 0:
            break
        stock += pack * (np.arange(len(stock)) == merit.argmax())
    return stock
