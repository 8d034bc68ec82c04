"""Inputs and results as plain data, which JSON and TOML can hold. A record's fields are its keys."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from assortline.errors import InputError
from assortline.model.empirical import Empirical
from assortline.model.preferences import Beta, Histogram, Mixture, Preferences, ScipyPreferences, Uniform
from assortline.model.products import Catalog, Continuum, location_names
from assortline.storage import named_distributions

# Where one of several classes may stand, the key "kind" says which.
KINDS: dict[type, str] = {
    Uniform: "uniform",
    Beta: "beta",
    Empirical: "empirical",
    Histogram: "histogram",
    Mixture: "mixture",
    ScipyPreferences: "scipy",
    Continuum: "continuum",
    Catalog: "catalog",
}
ITEM_TERMS: dict[str, type] = {
    "price": float,
    "cost": float,
    "salvage": float,
    "fixed_cost": float,
    "pack_size": int,
    "must_stock": bool,
}


def encode(value: object) -> Any:
    """Plain data from which `decode` makes an equal value."""
    if isinstance(value, np.ndarray | np.generic):
        finite = value.dtype.kind in "fiub" and np.isfinite(value).all()
        return value.tolist() if finite else encode(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value)  # JSON has no infinity
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [encode(each) for each in value]
    if isinstance(value, Mapping):
        return {str(key): encode(each) for key, each in value.items()}
    if type(value) in KINDS:
        return {"kind": KINDS[type(value)], **encode_fields(value)}
    if isinstance(value, Preferences):
        raise InputError(f"preferences of the class {type(value).__name__} cannot be saved; use a Histogram")
    return encode_fields(value)


def encode_fields(record: object, without: str = "") -> dict[str, Any]:
    """The fields of a record, but for the one named and those left at a default of None."""
    if isinstance(record, ScipyPreferences):
        name, parameters = named_distributions.describe(record)
        return {"name": name, "parameters": encode(parameters)}
    if isinstance(record, Catalog):
        return _catalog(record)
    if not dataclasses.is_dataclass(record):
        raise InputError(f"a {type(record).__name__} cannot be saved")
    return {
        field.name: encode(getattr(record, field.name))
        for field in dataclasses.fields(record)
        if field.name != without and not (field.default is None and getattr(record, field.name) is None)
    }


def _catalog(catalog: Catalog) -> dict[str, Any]:
    """One row an item, as a person would edit it, with what all items share stated once."""
    shared = {}
    columns = {"location": catalog.locations.tolist()}
    if catalog.names != location_names(catalog.locations):
        columns = {"name": catalog.names, **columns}
    for term in ITEM_TERMS:
        values = getattr(catalog, term).tolist()
        if len(set(values)) == 1:
            shared[term] = values[0]
        else:
            columns[term] = values
    rows = zip(*columns.values(), strict=True)
    return {**shared, "items": [dict(zip(columns, row, strict=True)) for row in rows]}
