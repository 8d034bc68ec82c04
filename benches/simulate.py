"""`simulate` against its targets: time a customer, two threads against one, and memory."""

import itertools
import subprocess
import sys

import numpy as np

import assortline as al
from baseline import TIMING_PLAN, TIMING_PROBLEM, at_least, at_most, report, season_seconds, seconds

SEASONS = 1_000_000

PEAK_MEMORY = """
import re, sys
import assortline as al
problem = al.Problem(al.Market(50, al.Beta(1, 1), 0.15), al.Continuum(10, 5, 3, 0.1))
al.simulate(problem, al.Plan({locations}, {quantities}), {seasons})
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def draw_seconds() -> float:
    """One draw of NumPy's generator at its quickest: in bulk, into an array that stays in the cache."""
    generator, out = np.random.default_rng(0), np.empty(100_000)
    return seconds(lambda: generator.random(out=out), 200) / len(out)


def customer_seconds(problem: al.Problem, plan: al.Plan, seasons: int, threads: int, repeats: int) -> float:
    """The whole call, with a new seed each time, divided by its customers."""
    seeds = itertools.count()
    whole = seconds(lambda: al.simulate(problem, plan, seasons, next(seeds), threads), repeats)
    return whole / (seasons * problem.market.arrivals)


def peak_bytes(seasons: int) -> int:
    """The peak resident memory of a new interpreter that simulates this many seasons."""
    plan = {"locations": TIMING_PLAN.locations.tolist(), "quantities": TIMING_PLAN.quantities.tolist()}
    script = PEAK_MEMORY.format(seasons=seasons, **plan)
    return 1024 * int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)


def even_plan(arrivals: int, products: int, tolerance: float, cv: float = 0.0) -> tuple[al.Problem, al.Plan]:
    problem = al.Problem(al.Market(arrivals, al.Uniform(), tolerance, cv), TIMING_PROBLEM.products)
    return problem, al.Plan((np.arange(products) + 0.5) / products, np.full(products, arrivals // products))


def main() -> None:
    draw = draw_seconds()
    # In turns, so that a slow spell of a shared machine falls on both.
    turns = [
        [customer_seconds(TIMING_PROBLEM, TIMING_PLAN, SEASONS, threads, 2) for threads in (1, 2)]
        for _ in range(30)
    ]
    one, two = np.min(turns, axis=0)
    draw = min(draw, draw_seconds())
    report("one draw of Generator.random", 1e9 * draw, unit="ns")
    report("simulate, one thread, three regimes: time a customer", one / draw, at_most(2, 0.5), "draws")
    report("simulate, two threads against one", one / two, at_least(1.6, 1.95))
    report("simulate, one thread, against the plain loop", season_seconds() / (50 * one))

    if sys.platform == "linux":
        least = peak_bytes(1)
        for seasons in (SEASONS, 20 * SEASONS):
            beyond = peak_bytes(seasons) - least - 32 * seasons
            report(f"memory beyond the outputs, {seasons:,} seasons", beyond / 1e6, unit="MB")

    others = {
        "7 products, arrivals_cv 0.3": even_plan(50, 7, 0.15, 0.3),
        "7 products, a million arrivals": even_plan(1_000_000, 7, 0.15),
        "20 products, 400 arrivals": even_plan(400, 20, 0.05),
        "60 products, 5,000 arrivals": even_plan(5000, 60, 0.02),
        "1,000 products that all overlap": even_plan(5000, 1000, 1),
    }
    for name, (problem, plan) in others.items():
        seasons = max(64, int(2e7 / problem.market.arrivals))
        report(
            f"time a customer: {name}", customer_seconds(problem, plan, seasons, 1, 3) / draw, unit="draws"
        )


if __name__ == "__main__":
    main()
