"""The whole study, from cold and with all its files, in seasons of the plain loop.

    python benches/study.py [FLOORS.csv] [--out DIR]

FLOORS.csv holds known profits to compare with: a row for each instance, with the columns arrivals, gamma,
tolerance, cost, fixed_cost, best and controlled.
"""

import argparse
import csv
import tempfile
import time
from pathlib import Path

import numpy as np

import assortline as al
from baseline import at_most, report, season_seconds

KEYS = ("arrivals", "gamma", "tolerance", "cost", "fixed_cost")
ALLOWED_SHORTFALL = 0.03


def compare(study, floors_file):
    """Print how far direct and the controlled bound lie above their floors."""
    with floors_file.open(newline="") as file:
        floors = {tuple(float(row[key]) for key in KEYS): row for row in csv.DictReader(file)}
    columns = study.columns
    matched = [floors[key] for key in zip(*(columns[key] for key in KEYS), strict=True)]
    for ours, theirs in (("direct", "best"), ("controlled", "controlled")):
        above = columns[ours] - [float(row[theirs]) for row in matched]
        worst, short = int(np.argmin(above)), int((above < -ALLOWED_SHORTFALL).sum())
        met = not short and (ours != "direct" or above.mean() > 0)
        print(
            f"{ours} less the floors' {theirs}: mean {above.mean():+.4f}, worst {above[worst]:+.4f} "
            f"({study.rows[worst].instance.describe(KEYS)}); "
            f"{short} more than {ALLOWED_SHORTFALL} below: {'must met' if met else 'MISSED'}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("floors", nargs="?", type=Path)
    parser.add_argument("--out", type=Path, help="a new folder in which to keep the study's files")
    arguments = parser.parse_args()
    if arguments.floors and not arguments.floors.is_file():
        parser.error(f"{arguments.floors} is not a file")
    if arguments.out and arguments.out.exists():
        parser.error(f"{arguments.out} exists, and finished work in it would spoil the timing")

    season = season_seconds()
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        study = al.run_study(arguments.out or scratch, workers=2)
        elapsed = time.perf_counter() - start
    print(study, end="\n\n")
    report("the whole study on two cores", elapsed / season, at_most(35e6, 4e6), "seasons")
    report("the same", elapsed, unit="s")
    if arguments.floors:
        compare(study, arguments.floors)


if __name__ == "__main__":
    main()
