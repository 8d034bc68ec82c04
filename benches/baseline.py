"""The yardstick of every benchmark: the plain loop on the timing plan, and how a ratio is reported.

Speed targets are ratios within one run, so they carry from one machine to the next.
Run this file to see the unit itself.
"""

import functools
import time
from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np

import assortline as al

TIMING_PROBLEM = al.Problem(
    al.Market(arrivals=50, preferences=al.Beta(1, 1), tolerance=0.15),
    al.Continuum(price=10, cost=5, salvage=3, fixed_cost=0.1),
)
TIMING_PLAN = al.Plan([0.15, 0.28, 0.39, 0.5, 0.61, 0.72, 0.85], [12, 6, 6, 6, 6, 6, 12])

Clock = Callable[[], float]


@numba.njit
def _plain_sales(seasons, seed, arrivals, a, b, tolerance, locations, quantities):
    np.random.seed(seed)  # noqa: NPY002
    sales = np.zeros(seasons)
    for season in range(seasons):
        stock = quantities.copy()
        for _ in range(np.random.poisson(arrivals)):  # noqa: NPY002
            ideal = np.random.beta(a, b)  # noqa: NPY002
            chosen, nearest = -1, np.inf
            for product in range(len(locations)):
                distance = abs(ideal - locations[product])
                if stock[product] > 0 and distance <= tolerance and distance < nearest:
                    chosen, nearest = product, distance
            if chosen >= 0:
                stock[chosen] -= 1
                sales[season] += 1
    return sales


def plain_loop(seasons: int, seed: int = 0) -> np.ndarray:
    """Each season's dynamic profit on the timing plan, one customer at a time, on one thread."""
    market, plan, terms = TIMING_PROBLEM.market, TIMING_PLAN, TIMING_PROBLEM.terms(TIMING_PLAN)
    tastes = market.preferences
    sales = _plain_sales(
        seasons, seed, market.arrivals, tastes.a, tastes.b, market.tolerance, plan.locations, plan.quantities
    )
    return terms.margin[0] * sales - terms.outlay(plan.quantities)


def seconds(call: Callable[[], object], repeats: int = 5, clock: Clock = time.perf_counter) -> float:
    """The least time that ``call`` takes in ``repeats`` tries. Other work on the machine only adds to it."""
    times = []
    for _ in range(repeats):
        start = clock()
        call()
        times.append(clock() - start)
    return min(times)


@functools.cache
def season_seconds(clock: Clock = time.perf_counter) -> float:
    """The time of one season of the plain loop: the unit of the speed targets."""
    seasons = 20_000
    plain_loop(1)
    return seconds(lambda: plain_loop(seasons), 7, clock) / seasons


def seasons_for(std_error: float) -> float:
    """How many seasons the plain loop needs to reach this standard error."""
    return float(plain_loop(100_000).var(ddof=1)) / std_error**2


class Target(NamedTuple):
    """What a ratio must reach, and the goal beyond it."""

    must: float
    goal: float
    higher_is_better: bool = False

    def verdict(self, value: float) -> str:
        sign = -1 if self.higher_is_better else 1
        if sign * value <= sign * self.goal:
            return "goal met"
        return "must met, goal missed" if sign * value <= sign * self.must else "MISSED"


def at_most(must: float, goal: float) -> Target:
    return Target(must, goal)


def at_least(must: float, goal: float) -> Target:
    return Target(must, goal, higher_is_better=True)


def report(what: str, value: float, target: Target | None = None, unit: str = "x") -> None:
    """Print one figure, with its target if it has one."""
    line = f"{what:<64}{_figure(value):>12} {unit:<8}"
    if target is not None:
        sign = ">=" if target.higher_is_better else "<="
        line += f" must {sign} {_figure(target.must)}, goal {_figure(target.goal)}: {target.verdict(value)}"
    print(line.rstrip(), flush=True)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


if __name__ == "__main__":
    report("one season of the plain loop", 1e6 * season_seconds(), unit="us")
    report("seasons that it needs for a standard error of 0.01", seasons_for(0.01), unit="seasons")
    profits = plain_loop(400_000)
    print(f"its mean profit: {profits.mean():.2f} +- {profits.std(ddof=1) / len(profits) ** 0.5:.2f}")
