"""A chain of generated stores: time linear in their number, memory only by the results, and two cores.

Each run has a process of its own, and memory is that process's. ``chain.py 200`` runs 200 and 2,000 stores.
"""

import gc
import multiprocessing
import pickle
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

import assortline as al

SIZES = al.Catalog(np.arange(36, 47), price=90, cost=45, salvage=20, fixed_cost=30)


class Run(NamedTuple):
    seconds: float
    resuming_seconds: float
    peak_growth: int
    result_bytes: float


def stores(count: int) -> list[al.Problem]:
    """Stores that differ in size and tastes. A longer chain starts with the shorter one's."""
    draws = np.random.default_rng(0).random((count, 3))
    return [
        al.Problem(al.Market(50 * 10**size, al.Beta(3 + 2 * a, 3 + 2 * b, 35, 47), 0.8, 0.2), SIZES)
        for size, a, b in draws
    ]


def held_bytes(solutions: list[al.Solution]) -> int:
    """What the solutions alone occupy, apart from their problems: the size of a fresh copy."""
    copy = pickle.dumps([(each.plan, each.evaluation, each.objective, each.bound) for each in solutions])
    tracemalloc.start()
    kept = pickle.loads(copy)
    gc.collect()
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    del kept
    return size


def measure(count: int, workers: int) -> Run:
    problems = stores(count)
    al.solve_many(problems[:1], progress=False)
    process = psutil.Process()
    before = peak = process.memory_info().rss

    def watch(*_: int) -> None:
        # The system's own high-water mark is inherited from the parent, which would hide all growth.
        nonlocal peak
        peak = max(peak, process.memory_info().rss)

    with tempfile.TemporaryDirectory() as folder:
        options = {"workers": workers, "journal": Path(folder, "journal")}
        start = time.perf_counter()
        solutions = al.solve_many(problems, progress=watch, **options)
        watch()
        finish = time.perf_counter()
        resumed = al.solve_many(problems, progress=False, **options)
        resuming = time.perf_counter() - finish
    assert all(solutions)
    assert resumed == solutions
    return Run(finish - start, resuming, peak - before, held_bytes(solutions))


def in_new_process(count: int, workers: int) -> Run:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(measure, count, workers).result()


def mean_of(*runs: Run) -> Run:
    return Run(*np.mean(runs, axis=0))


if __name__ == "__main__":
    from baseline import at_least, at_most, report

    few = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000
    many = 10 * few
    # The short runs come both before and after the long one, since a shared machine's speed drifts.
    serial, small, large, small_again, serial_again = (
        in_new_process(*run) for run in [(few, 1), (few, 2), (many, 2), (few, 2), (few, 1)]
    )
    serial, small = mean_of(serial, serial_again), mean_of(small, small_again)
    report(f"{few:,} stores, one core", serial.seconds, unit="s")
    report(f"{few:,} stores, two cores, starting the processes included", small.seconds, unit="s")
    report(f"{many:,} stores, two cores", large.seconds, unit="s")
    report(f"two cores against one, {few:,} stores", serial.seconds / small.seconds, at_least(1.7, 1.95))
    speedup = 10 * serial.seconds / large.seconds
    report(f"the same for {many:,}, against ten times the one-core run", speedup, at_least(1.7, 1.95))
    report(f"time a store, {many:,} against {few:,}", large.seconds / small.seconds / 10, at_most(1.1, 1))
    added = (large.peak_growth - small.peak_growth) / (many - few)
    report("peak memory for each added store", added / 1e3, unit="kB")
    report("the same, in sizes of one solution", added / (large.result_bytes / many), at_most(2, 1))
    report(f"resuming {many:,} finished stores", large.resuming_seconds, unit="s")
