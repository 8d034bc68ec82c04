"""Histories made one shopper at a time, with none of the package's own machinery."""

import numpy as np

import assortline as al

SIZES = np.arange(36.0, 47.0)
TASTES = {
    "bell": lambda random, count: 35.5 + 11 * random.beta(3, 3, count),
    "skewed": lambda random, count: 35.5 + 11 * random.beta(2, 5, count),
    "two-peaked": lambda random, count: random.normal(np.where(random.random(count) < 0.55, 38.5, 43.3), 1.1),
}


def serve(ideal_points, locations, stock, tolerance):
    """Sales in periods side by side. ``ideal_points`` has a row for each period, padded with infinity."""
    left = np.array(stock)
    for shoppers in ideal_points.T:
        distances = np.where(left > 0, np.abs(shoppers[:, None] - locations), np.inf)
        buying = np.flatnonzero(distances.min(axis=1) <= tolerance)
        left[buying, distances[buying].argmin(axis=1)] -= 1
    return stock - left


def shoppers(random, tastes, rates):
    counts = random.poisson(rates)
    points = tastes(random, len(counts) * counts.max()).reshape(len(counts), -1)
    return np.where(np.arange(counts.max()) < counts[:, None], points, np.inf)


def as_history(locations, sales, stock=None):
    periods = np.repeat(np.arange(len(sales)), len(locations))
    opening = None if stock is None else np.ravel(stock)
    return al.History(periods, np.tile(locations, len(sales)), np.ravel(sales), opening)


def naive_history(tastes="bell", tolerance=0.8, rates=(60,) * 200, locations=SIZES, seed=0):
    """15% of the items are absent and about a third sell out."""
    random, draw = np.random.default_rng(seed), TASTES[tastes]
    nearest = np.abs(draw(random, 20_000)[:, None] - locations).argmin(axis=1)
    usual = np.mean(rates) * np.bincount(nearest, minlength=len(locations)) / 20_000
    shape = len(rates), len(locations)
    stock = np.ceil(1 + usual * random.uniform(0.6, 1.8, shape)).astype(int) * (random.random(shape) > 0.15)
    return as_history(locations, serve(shoppers(random, draw, rates), locations, stock, tolerance), stock)


def changed(history, **columns):
    kept = {name: getattr(history, name) for name in ("period", "location", "sales", "stock")}
    return al.History(**kept | columns)
