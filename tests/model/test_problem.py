"""Markets, products, limits and plans: what they accept, and what they refuse."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import assortline as al
from assortline.model import checks

VALID = {
    al.Market: {"arrivals": 50, "preferences": al.Uniform(), "tolerance": 0.1, "arrivals_cv": 0},
    al.Continuum: {"price": 10, "cost": 5, "salvage": 3, "fixed_cost": 1},
    al.Catalog: {"locations": [1, 2], "price": 10, "cost": 5, "salvage": 3, "fixed_cost": 1, "pack_size": 2},
    al.Limits: {"max_products": 3, "max_units": 40, "budget": 100},
    al.Plan: {"locations": [1, 2], "quantities": [3, 4]},
    al.Problem: {
        "market": al.Market(5, al.Uniform(), 1),
        "products": al.Continuum(2, 1),
        "limits": al.Limits(),
    },
}
NEVER_VALID = [
    np.nan,
    np.inf,
    -np.inf,
    "7",
    1j,
    True,
    10**400,
    {},
    [1, [2, 3]],
    [np.nan, 1],
    Decimal("NaN"),
]


@pytest.mark.parametrize("bad", NEVER_VALID, ids=lambda bad: repr(bad)[:14])
def test_every_argument_refuses_what_is_no_number_by_name(bad):
    for make, arguments in VALID.items():
        for name in arguments:
            with pytest.raises(al.InputError, match=name):
                make(**arguments | {name: bad})


@pytest.mark.parametrize(
    ("make", "change", "message"),
    [
        (al.Market, {"arrivals": -1}, "arrivals must be at least 0; got -1"),
        (al.Market, {"arrivals": 1e9}, "arrivals must be at most 100,000,000"),
        (al.Market, {"tolerance": 0}, "tolerance must be above 0; got 0"),
        (al.Market, {"arrivals_cv": -0.1}, "arrivals_cv must be at least 0"),
        (al.Market, {"arrivals_cv": 30}, "arrivals_cv must be at most 3"),
        (al.Continuum, {"price": 5}, r"price must be above cost \(5\); got 5"),
        (al.Continuum, {"salvage": 5}, r"salvage must be below cost \(5\); got 5"),
        (al.Continuum, {"fixed_cost": -1}, "fixed_cost must be at least 0"),
        (al.Catalog, {"locations": []}, "at least one item"),
        (al.Catalog, {"locations": [2, 2]}, "duplicate at 2"),
        (al.Catalog, {"price": [1, 2, 3]}, "price and locations must have the same length; got 3 and 2"),
        (al.Catalog, {"cost": [[5, 5]]}, "cost must be one value, or a flat list"),
        (al.Catalog, {"salvage": [3, 6], "names": ["S", "M"]}, "salvage of 'M' must be below cost"),
        (al.Catalog, {"pack_size": 0}, "pack_size.* must be at least 1"),
        (al.Catalog, {"pack_size": [1, 2.5]}, r"pack_size\[1\] must be a whole number"),
        (al.Catalog, {"must_stock": "no"}, "must_stock must be True or False"),
        (al.Catalog, {"must_stock": [True, [False]]}, "must_stock"),
        (al.Catalog, {"names": ["S"]}, "names and locations must have the same length"),
        (al.Catalog, {"names": 7}, "names must be a list"),
        (al.Limits, {"max_products": 2.5}, "max_products must be a whole number"),
        (al.Limits, {"max_units": -1}, "max_units must be at least 0"),
        (al.Limits, {"budget": -1}, "budget must be at least 0"),
        (al.Plan, {"quantities": [3, -1]}, r"quantities\[1\] must be at least 0; got -1"),
        (al.Plan, {"quantities": [3.5, 1]}, r"quantities\[0\] must be a whole number; got 3.5"),
        (al.Plan, {"quantities": [3, 1e10]}, "at most 1,000,000,000"),
        (al.Plan, {"quantities": [3]}, "same length; got 2 and 1"),
        (al.Plan, {"locations": [0.0, -0.0]}, "duplicate"),
        (al.Plan, {"locations": range(1_001)}, "at most 1,000; got 1001"),
    ],
)
def test_a_value_out_of_range_is_named_with_what_is_allowed(make, change, message):
    with pytest.raises(al.InputError, match=message):
        make(**VALID[make] | change)


def test_an_input_error_is_a_value_error():
    assert issubclass(al.InputError, ValueError)


@pytest.mark.parametrize("fifty", [50, np.int8(50), np.float32(50), np.array(50), Decimal(50), Fraction(50)])
def test_any_kind_of_number_will_do(fifty):
    market = al.Market(fifty, al.Uniform(), fifty)
    assert market == al.Market(50.0, al.Uniform(), 50.0)
    assert type(market.arrivals) is float


def test_the_largest_seed_is_kept_exactly():
    assert checks.seed(2**64 - 1) == 2**64 - 1
    with pytest.raises(al.InputError, match="seed"):
        checks.seed(2**64)


@pytest.mark.parametrize(
    "locations", [(3, 1, 2), np.array([3, 0, 1, 0, 2], np.uint8)[::2], np.array([3, 1, 2], ">f4")]
)
def test_a_plan_is_sorted_whatever_it_is_given(locations):
    plan = al.Plan(locations, [30.0, 10.0, 0.0])
    assert (plan.locations.tolist(), plan.quantities.tolist()) == ([1, 2, 3], [10, 0, 30])
    assert (plan.locations.dtype, plan.quantities.dtype) == (np.float64, np.int64)
    assert plan.stocked() == al.Plan([1, 3], [10, 30])


def test_a_catalogue_keeps_each_items_terms_together():
    catalog = al.Catalog(
        [0.5, 0.3, 0.1], [9, 8, 2], 4, [3, 2, 1], [30, 20, 10], ["L", "M", "S"], [1, 6, 2], [1, 0, 0]
    )
    plan = al.Plan([0.1 + 0.2, 0.5], [6, 0])
    terms = al.Problem(VALID[al.Problem]["market"], catalog).terms(plan)
    assert terms.names == ("M", "L")
    assert (terms.margin.tolist(), terms.pack_size.tolist(), terms.must_stock.tolist()) == (
        [6, 6],
        [6, 1],
        [False, True],
    )
    assert terms.outlay(plan.quantities) == 6 * (4 - 2) + 20


@pytest.mark.parametrize(
    ("locations", "cause"), [([1.4], "nearest item is at 1"), ([1, 1 + 1e-12], "distinct")]
)
def test_a_plan_must_come_from_the_catalogue(locations, cause):
    with pytest.raises(al.InputError, match=cause):
        al.Catalog(**VALID[al.Catalog]).terms(np.array(locations))


@pytest.mark.parametrize(
    ("locations", "names"),
    [
        ([38, 38.5], ("38", "38.5")),
        ([1 / 3, 2 / 3], ("0.3333", "0.6667")),
        ([1e6 + 0.25, 1e6 + 1], ("1000000.25", "1000001")),
    ],
)
def test_products_are_named_for_their_locations(locations, names):
    assert al.Catalog(locations, 2, 1).names == names
