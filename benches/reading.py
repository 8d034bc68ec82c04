"""Reading a generated history: time and memory should grow with the rows, and no faster.

Run as ``python benches/reading.py``. Times are CPU times.
"""

import csv
import tempfile
import time
import tracemalloc
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

import assortline as al
from baseline import at_most, report, seconds

SIZES = ["XXS", "XS", "S", "M", "L", "XL", "XXL", "3XL", "4XL", "5XL"]
WEEKS = 100
START = datetime(2024, 1, 1)


def weekly(rows):
    """A chain's weeks, with stock."""
    rng = np.random.default_rng(0)
    stock = rng.integers(0, 30, rows)
    sales = np.minimum(stock, rng.poisson(6, rows))
    weeks = [f"{START + timedelta(weeks=week):%d/%m/%Y}" for week in range(WEEKS)]
    yield "store", "week", "size", "opening stock", "units sold"
    for row in range(rows):
        rest, size = divmod(row, len(SIZES))
        store, week = divmod(rest, WEEKS)
        yield f"Store {store}", weeks[week], SIZES[size], stock[row], sales[row]


def transactions(rows):
    """The worst case: a different receipt and time in every row."""
    sizes = np.random.default_rng(0).choice(SIZES, rows)
    yield "receipt", "date", "size"
    for row in range(rows):
        yield f"R{row}", START + timedelta(seconds=row * WEEKS * 7 * 86_400 // rows), sizes[row]


def split_only(path):
    with path.open(newline="") as file:
        for _ in csv.reader(file):
            pass


def measure(path, kind, rows):
    """Seconds to read, seconds only to split into cells, and the peak of bytes allocated."""
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(kind(rows))
    reading = seconds(lambda: al.read_history(path), 2, time.process_time)
    splitting = seconds(lambda: split_only(path), 2, time.process_time)
    tracemalloc.start()
    al.read_history(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return reading, splitting, peak


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "history.csv"
        for kind in (weekly, transactions):
            small, large = measure(path, kind, 100_000), measure(path, kind, 1_000_000)
            name = kind.__name__
            report(f"{name}: time for 10 times the rows", large[0] / small[0], at_most(15, 10), "x")
            report(f"{name}: memory for 10 times the rows", large[2] / small[2], at_most(12, 10), "x")
            print(
                f"{name}: a million rows take {large[0]:.2f} s, {large[0] / large[1]:.1f}x a bare "
                f"csv.reader loop, and {large[2] / 1e6:.0f} MB, "
                f"{large[2] / path.stat().st_size:.1f}x the file"
            )


if __name__ == "__main__":
    main()
