"""Catalogues small enough to enumerate, with each kind of limit."""

import numpy as np

import assortline as al

LIMITS = {
    "none": lambda units: None,
    "products": lambda units: al.Limits(max_products=3),
    "units": lambda units: al.Limits(max_units=units),
    "budget": lambda units: al.Limits(budget=5.0 * units),
    "all": lambda units: al.Limits(4, units, 4.8 * units),
}


def small_catalogue(seed, limits):
    """Five or six items with unequal terms. Caps allow some two thirds of the shoppers a unit."""
    random = np.random.default_rng(seed)
    size, arrivals = 5 + seed % 2, random.uniform(8, 15)
    catalog = al.Catalog(
        (np.arange(size) + random.uniform(0.2, 0.8, size)) / size,
        price=random.uniform(7, 14, size),
        cost=random.uniform(4, 6, size),
        salvage=random.uniform(0, 3, size),
        fixed_cost=random.uniform(0, 3, size),
        pack_size=random.choice([1, 1, 2, 3], size) if seed % 3 == 0 else 1,
        must_stock=np.arange(size) == (random.integers(size) if seed % 4 == 1 else -1),
    )
    tastes, tolerance = al.Beta(*random.uniform(0.7, 3, 2)), random.uniform(0.1, 0.28)
    market = al.Market(arrivals, tastes, tolerance, 0.3 if seed % 5 == 2 else 0)
    return al.Problem(market, catalog, LIMITS[limits](round(arrivals * random.uniform(0.5, 0.85))))
