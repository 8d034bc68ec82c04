"""The tolerance as a buyer thinks of it: the share of shoppers who take the next size when theirs is out."""

import numpy as np
from numpy.typing import ArrayLike

from assortline.model import checks
from assortline.model.record import Floats


def next_size_share(tolerance: float, sizes: ArrayLike) -> float:
    """The share of shoppers who take a neighbouring size when theirs alone is out.

    ``sizes`` is the step between sizes, or their locations. With an even step h the share is 2L / h - 1,
    kept within 0 and 1. With uneven steps it is the average over the inner sizes, for evenly spread tastes.

    >>> next_size_share(0.75, sizes=[38, 39, 40])
    0.5
    """
    return _share(checks.number("tolerance", tolerance, above=0), *_steps(sizes))


def tolerance_from_share(share: float, sizes: ArrayLike) -> float:
    """The tolerance at which this share of shoppers take the next size: :func:`next_size_share` inverted.

    A share of 0 gives the largest tolerance at which nobody does, and 1 the least at which all do.

    >>> tolerance_from_share(0.5, sizes=2)
    1.5
    """
    target = checks.number("next_size_share", share, least=0, most=1)
    below, above = _steps(sizes)
    if np.ptp([below, above]) <= 1e-9 * below[0]:
        return float(below[0] * (1 + target) / 2)
    low, high = min(below.min(), above.min()) / 2, (below + above).max() / 2
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if _share(middle, below, above) >= target else (middle, high)
    return float(high)


def _share(tolerance: float, below: Floats, above: Floats) -> float:
    first_choice = np.minimum(tolerance, below / 2) + np.minimum(tolerance, above / 2)
    stranded = np.minimum(tolerance, below - tolerance) + np.minimum(tolerance, above - tolerance)
    return float(1 - np.clip(stranded, 0, first_choice).sum() / first_choice.sum())


def _steps(sizes: ArrayLike) -> tuple[Floats, Floats]:
    """The step below and above each inner size."""
    if checks.array("sizes", sizes).ndim == 0:
        steps = np.array([checks.number("the step between sizes", sizes, above=0)])
    else:
        steps = np.diff(np.sort(checks.locations(sizes)))
    if not steps.size:
        checks.refuse("sizes", "at least two, for there to be a next size", np.asarray(sizes).tolist())
    return (steps, steps) if len(steps) == 1 else (steps[:-1], steps[1:])
