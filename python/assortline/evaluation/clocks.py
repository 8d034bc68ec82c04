"""Runs the sell-out clocks on more and more points, until the standard error is small enough."""

import math

import numpy as np

from assortline import _native
from assortline.model import checks
from assortline.model.market import Market
from assortline.model.record import Floats, Ints
from assortline.model.windows import Windows

_SCRAMBLES = 16
_FIRST_POINTS = 128
_MOST_POINTS = 1 << 16  # in one scramble
_MOST_SCRAMBLES = 1 << 15
_MOST_DRAWS = 2e10  # points times products: a few minutes' work


def estimate(
    market: Market,
    windows: Windows,
    stock: Ints,
    margins: Floats,
    static_sales: Floats,
    in_control: bool,
    target: float,
    seed: int,
    threads: int | None,
) -> tuple[Floats, float]:
    """What substitution adds to the static results, and the standard error of what that is worth.

    The gains have a row for each product: sales, first-choice sales, and the chance of selling out.
    """
    arguments = (windows.as_lists(), market.arrivals, market.arrivals_cv, stock.tolist())
    control = margins.tolist() if in_control else None

    def run(scrambles: tuple[int, int], points: tuple[int, int]) -> Floats:
        return _native.clock_gains(*arguments, control, seed, scrambles, points, threads)

    # Stock-outs so rare that no point meets one would show no error at all. They can move profit by no more
    # than the sales that static substitution loses, and by about a standard deviation of stock each.
    stake = float(np.abs(margins).max())
    unmet = max(market.arrivals * float(windows.first_choice_shares.sum()) - float(static_sales.sum()), 0.0)
    jump = math.sqrt(stock.max())

    points, gains = _FIRST_POINTS, run((0, _SCRAMBLES), (0, _FIRST_POINTS))
    while True:
        scrambles = len(gains)
        # With 3 in place of 1, errors divided by this estimate have variance 1, not Student's larger one.
        spread = float(np.std(gains[:, :, 0] @ margins, ddof=3)) / math.sqrt(scrambles)
        error = max(spread, stake * min(unmet, jump / (scrambles * points)))
        if error <= target or target <= 0:
            return gains.mean(axis=0), error
        # Aiming below the target keeps the last step from being one that stops on a lucky error estimate.
        excess = error / (0.8 * target)
        if points < _MOST_POINTS:
            more = min(points << min(math.ceil(math.log2(excess) / 0.85), 5), _MOST_POINTS)
            gains += (run((0, scrambles), (points, more)) - gains) * (1 - points / more)
            points = more
            continue
        allowed = min(_MOST_SCRAMBLES, _MOST_DRAWS / (points * len(stock)))
        if excess > math.sqrt(allowed / scrambles):
            reachable = target * excess * math.sqrt(scrambles / allowed)
            checks.refuse(
                "abs_error", f"above about {reachable:.2g} for this plan, or it takes minutes", target
            )
        gains = np.concatenate([gains, run((scrambles, math.ceil(scrambles * excess**2)), (0, points))])
