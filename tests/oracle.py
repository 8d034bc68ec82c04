"""Exact values under dynamic substitution, by recursion over shoppers. For small assortments only.

It shares nothing with the package's engines but the taste distribution's CDF. Time and memory grow with the
number of stock vectors: a million take a few seconds.
"""

import itertools

import numpy as np
from scipy import stats

import assortline as al

NEGLIGIBLE = 1e-13


def profit_table(problem, locations, most):
    """The expected profit of every stock vector up to ``most``: ``table[q_1, ..., q_n]``. Locations rise."""
    terms = problem.products.terms(np.asarray(locations, float))
    shares = _choice_shares(problem.market, locations, most)
    per_shopper = sum(margin * share for margin, share in zip(terms.margin, shares, strict=True))
    # A shopper's expected margin is that of the first shopper, averaged over the stock that they find.
    margin = np.zeros(np.add(most, 1)) + per_shopper
    table = np.zeros_like(margin)
    stays = 1 - sum(shares)
    for comes in _chance_of_each_shopper(problem.market):
        table += comes * margin
        following = stays * margin
        for item, share in enumerate(shares):
            following[_stocked(item)] += share[_stocked(item)] * margin[_one_fewer(item)]
        margin = following
    for item, units in enumerate(np.indices(table.shape, sparse=True)):
        table -= terms.overage[item] * units + terms.fixed_cost[item] * (units > 0)
    return table


def exact_sales(problem, plan):
    """Each product's expected sales, by carrying the distribution of the stock from shopper to shopper."""
    shares = _choice_shares(problem.market, plan.locations, plan.quantities)
    chance = np.zeros(plan.quantities + 1)
    chance[tuple(plan.quantities)] = 1
    visits = np.zeros_like(chance)
    stays = 1 - sum(shares)
    for comes in _chance_of_each_shopper(problem.market):
        visits += comes * chance
        following = stays * chance
        for item, share in enumerate(shares):
            following[_one_fewer(item)] += (share * chance)[_stocked(item)]
        chance = following
    return np.array([(share * visits).sum() for share in shares])


def exact_profit(problem, plan):
    """The plan's expected profit."""
    terms = problem.terms(plan)
    return float(terms.margin @ exact_sales(problem, plan) - terms.outlay(plan.quantities))


def best_by_enumeration(problem, locations=None):
    """The best allowed plan and its profit, or ``(None, -inf)`` if the limits allow none.

    A continuum needs the ``locations`` to choose among; a catalogue uses all its items.
    """
    points = problem.products.locations if locations is None else np.sort(np.asarray(locations, float))
    terms, limits = problem.products.terms(points), problem.limits
    table = profit_table(problem, points, _most_worth_ordering(problem, points))
    stock = np.indices(table.shape, sparse=True)
    allowed = np.ones(table.shape, bool)
    for units, pack, required in zip(stock, terms.pack_size, terms.must_stock, strict=True):
        allowed &= (units % pack == 0) & (units >= required)
    if limits.max_products is not None:
        allowed &= sum(units > 0 for units in stock) <= limits.max_products
    if limits.max_units is not None:
        allowed &= sum(stock) <= limits.max_units
    if limits.budget is not None:
        spent = sum(cost * units for cost, units in zip(terms.cost, stock, strict=True))
        allowed &= spent <= limits.budget * (1 + 1e-12)
    if not allowed.any():
        return None, -np.inf
    best = np.unravel_index(np.where(allowed, table, -np.inf).argmax(), table.shape)
    return al.Plan(points, best).stocked(), float(table[best])


def _most_worth_ordering(problem, points):
    """Stock beyond which one more pack loses money, whatever else is stocked.

    Unit q sells only if q shoppers come within the tolerance, and then leaves at most one other unit unsold.
    """
    market, limits, terms = problem.market, problem.limits, problem.products.terms(points)
    cdf = market.preferences.cdf
    reach = cdf(points + market.tolerance) - cdf(points - market.tolerance)
    gain = terms.margin - min(terms.margin.min(), 0)
    most = []
    for item, pack in enumerate(terms.pack_size):
        shoppers = _shoppers(market.arrivals * reach[item], market.arrivals_cv)
        units = pack * terms.must_stock[item]
        while gain[item] * shoppers.sf(units + np.arange(pack)).mean() > terms.overage[item]:
            units += pack
        most.append(units if limits.max_units is None else min(units, limits.max_units))
    return most


def _choice_shares(market, locations, most):
    """For each product, the share of shoppers who choose it, at every stock vector."""
    size, tolerance = len(locations), market.tolerance
    by_pattern = np.zeros((size,) + (2,) * size)
    for pattern in itertools.product((0, 1), repeat=size):
        items = np.flatnonzero(pattern)
        points = np.asarray(locations, float)[items]
        borders = np.concatenate([[-np.inf], (points[1:] + points[:-1]) / 2, [np.inf]])
        low, high = np.maximum(points - tolerance, borders[:-1]), np.minimum(points + tolerance, borders[1:])
        by_pattern[(items, *pattern)] = market.preferences.cdf(high) - market.preferences.cdf(low)
    in_stock = np.ix_(*(np.minimum(np.arange(units + 1), 1) for units in most))
    return [shares[in_stock] for shares in by_pattern]


def _shoppers(mean, cv):
    if cv == 0 or mean == 0:
        return stats.poisson(mean)
    return stats.nbinom(cv**-2, 1 / (1 + mean * cv**2))


def _chance_of_each_shopper(market):
    """P(N >= 1), P(N >= 2), ..., until negligible."""
    shoppers = _shoppers(market.arrivals, market.arrivals_cv)
    return shoppers.sf(np.arange(shoppers.isf(NEGLIGIBLE) + 1)) if market.arrivals else []


def _stocked(item):
    return (slice(None),) * item + (slice(1, None),)


def _one_fewer(item):
    return (slice(None),) * item + (slice(None, -1),)
