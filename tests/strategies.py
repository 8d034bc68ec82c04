"""Hypothesis strategies. They are apart from `markets`, which the benchmarks import without Hypothesis."""

import numpy as np
from hypothesis import strategies as st

import assortline as al


@st.composite
def catalogues(draw, most_products=12, least_price=3.0):
    """A problem and a plan, with unequal margins, empty shelves and any depth of overlap."""
    locations = (
        np.array(sorted(draw(st.sets(st.integers(-10, 110), min_size=1, max_size=most_products)))) / 100
    )

    def each(values):
        return draw(st.lists(values, min_size=len(locations), max_size=len(locations)))

    market = al.Market(
        draw(st.floats(0, 80)),
        al.Beta(draw(st.floats(0.4, 6)), draw(st.floats(0.4, 6))),
        draw(st.floats(0.02, 0.8)),
        draw(st.sampled_from([0, 0.4])),
    )
    prices = each(st.sampled_from([least_price, 7.1, 10.3, 10.3, 19.9]))
    catalog = al.Catalog(locations, prices, cost=5, salvage=3, fixed_cost=0.7)
    return al.Problem(market, catalog), al.Plan(locations, each(st.integers(0, 9)))
