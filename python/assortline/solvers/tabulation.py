"""The CDF as a table that is close to linear between its knots, which is all that a search sees of tastes."""

import numpy as np

from assortline.model.preferences import Preferences, Tabulated
from assortline.model.record import Floats

TABLE_ERROR = 2e-6  # of the market


def tabulate(preferences: Preferences, tolerance: float) -> tuple[Floats, Floats]:
    """Knots, split wherever the density bends, and the CDF at each."""
    if isinstance(preferences, Tabulated):
        return preferences.knots
    low, high = preferences.support
    knots = np.linspace(low, high, 65)
    finest = max(1e-9 * min(tolerance, high - low), 1e-300)
    for _ in range(24):
        shares = np.maximum.accumulate(np.clip(preferences.cdf(knots), 0, 1))
        widths, masses = np.diff(knots), np.diff(shares)
        bends = np.abs(np.diff(masses / widths))
        errors = np.minimum(np.maximum(np.append(bends, 0), np.append(0, bends)) * widths / 8, masses)
        coarse = (errors > 2 * TABLE_ERROR) & (
            widths > np.maximum(finest, 64 * np.spacing(np.abs(knots[1:])))
        )
        if not coarse.any() or len(knots) > 100_000:
            return knots, shares
        parts = np.where(coarse, np.minimum(np.ceil(np.sqrt(errors / TABLE_ERROR)), 32), 1)
        numbers = np.append(0, np.cumsum(parts))
        knots = np.interp(np.arange(numbers[-1] + 1), numbers, knots)
    return knots, np.maximum.accumulate(np.clip(preferences.cdf(knots), 0, 1))
