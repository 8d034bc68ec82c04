"""The speed of `solve`, in seasons of the plain loop. No call reuses anything from another."""

import itertools
import time

import numpy as np

import assortline as al
from baseline import at_most, report, season_seconds, seconds

STUDY = list(
    itertools.product(
        (20, 50, 100), range(1, 11), (0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45), (4, 5, 6), (0.1, 1, 5, 10, 20)
    )
)


def paper_problem(arrivals, gamma, tolerance, cost, fixed_cost):
    return al.Problem(
        al.Market(arrivals, al.Beta(gamma, gamma), tolerance), al.Continuum(10, cost, 3, fixed_cost)
    )


def catalogue(tolerance, limits):
    """60 items with unequal prices, costs and packs, for 5,000 arrivals."""
    random = np.random.default_rng(0)
    price, cost, packs = random.uniform(9, 14, 60), random.uniform(4, 7, 60), random.choice([1, 6], 60)
    items = al.Catalog(np.arange(60) + 0.5, price, cost, salvage=2, fixed_cost=30, pack_size=packs)
    return al.Problem(al.Market(5_000, al.Beta(3, 3, 0, 60), tolerance), items, limits)


def mean_seconds(instances, arrivals_times=1):
    started = time.perf_counter()
    for arrivals, *rest in instances:
        al.solve(paper_problem(arrivals * arrivals_times, *rest))
    return (time.perf_counter() - started) / len(instances)


def main():
    al.solve(paper_problem(*STUDY[0]))
    season = season_seconds()
    report("one season of the plain loop", season * 1e6, unit="us")
    report("mean solve over the study", mean_seconds(STUDY) / season, at_most(20_000, 2_000), "seasons")
    some = STUDY[::11]
    report("time with 100 times the arrivals", mean_seconds(some, 100) / mean_seconds(some), at_most(2, 1))

    for settings in ((1_000, 1, 0.01, 5, 5), (5_000, 2, 0.01, 5, 10), (1_000, 2, 0.01, 5, 1)):
        problem = paper_problem(*settings)
        label = f"{len(al.solve(problem).plan)} products (arrivals, gamma, L, c, K = {settings})"
        report(
            label, seconds(lambda p=problem: al.solve(p), 3) / season, at_most(1_000_000, 100_000), "seasons"
        )
    limits = {"no limits": None, "all three limits": al.Limits(20, 3_000, 16_000)}
    for tolerance, (name, limit) in itertools.product((0.8, 1.5, 4), limits.items()):
        problem = catalogue(tolerance, limit)
        time_taken = seconds(lambda p=problem: al.solve(p), 3) / season
        report(
            f"60 items, tolerance {tolerance} steps, {name}", time_taken, at_most(400_000, 400_000), "seasons"
        )


if __name__ == "__main__":
    main()
