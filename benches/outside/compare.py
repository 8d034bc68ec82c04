"""Checks against two outside packages: ``python benches/outside/compare.py [stockpyl] [simopt]``.

Each is installed from PyPI on first use. The script fails if a value disagrees.
"""

import sys
from pathlib import Path

sys.path.extend(str(Path(__file__).resolve().parents[2] / folder) for folder in ("benches", "tests"))

import numpy as np
from environments import ask

import assortline as al
from baseline import report, seconds
from markets import REFERENCE_PLANS, paper_problem
from oracle import exact_profit, profit_table

SEASONS = 10_000
BUDGET = 5_000  # replications for each solver; SimOpt's default for this problem is 1,000


def against_stockpyl() -> bool:
    """One product's best order and profit. stockpyl gives the cost of mismatch, which is profit forgone."""
    arrivals, costs, shares = 5000, (3.5, 5, 7, 9.5), np.geomspace(0.002, 1, 500)
    problems = [paper_problem(arrivals, 1, 0.5, 0, cost) for cost in costs]
    request = {"costs": [(cost - 3, 10 - cost) for cost in costs], "means": (arrivals * shares).tolist()}
    answers, agrees = ask("stockpyl==1.0.2", "in_stockpyl.py", request), True
    formulas = {
        "poisson": (al.theory.poisson_quantity, al.theory.poisson_profit),
        "normal": (al.theory.normal_quantity, al.theory.normal_profit),
    }
    print(f"stockpyl, {len(costs) * len(shares):,} newsvendors")
    for name, pair in formulas.items():

        def ours(pair=pair):
            return np.array([[formula(problem, shares) for problem in problems] for formula in pair])

        quantities, mismatch = np.moveaxis(answers[name]["solved"], -1, 0)
        profits = np.outer(10 - np.array(costs), arrivals * shares) - mismatch
        gaps = np.abs(ours() - [quantities, profits]).max(axis=(1, 2))
        report(f"  {name}: largest difference in quantity", gaps[0], unit="units")
        report(f"  {name}: largest difference in profit", gaps[1], unit="")
        report(
            f"  {name}: our throughput, on arrays, against theirs", answers[name]["seconds"] / seconds(ours)
        )
        agrees &= gaps.max() < 1e-6
    return agrees


def against_simopt(problem: al.Problem, plan: al.Plan) -> bool:
    """A plan's dynamic profit, and the best stock for its locations. Both stocks are scored exactly."""
    market, terms, locations = problem.market, problem.terms(plan), plan.locations
    request = {
        "arrivals": market.arrivals,
        "tastes": (market.preferences.a, market.preferences.b),
        "tolerance": market.tolerance,
        "margin": terms.margin[0],
        "overage": terms.overage[0],
        "locations": locations.tolist(),
        "quantities": plan.quantities.tolist(),
        "seasons": SEASONS,
        "budget": BUDGET,
    }
    answer = ask("simoptlib==1.2.4", "in_simopt.py", request)
    theirs, exact = answer["simulated"], exact_profit(problem, plan)
    mean = theirs["mean"] - terms.fixed_cost.sum()
    print(f"SimOpt, {len(plan)} products and {market.arrivals:g} arrivals")
    print(
        f"  the plan's profit: DynamNews {mean:.2f} +- {theirs['std_error']:.2f}, exact {exact:.4f}", end=", "
    )
    print(f"evaluate {al.evaluate(problem, plan, abs_error=0.001).profit:.3f}")
    speed = 1e6 * market.arrivals / seconds(lambda: al.simulate(problem, plan, 1_000_000, threads=1))
    report("  DynamNews, customers a second", theirs["speed"], unit="")
    report("  simulate, one thread, against DynamNews", speed / theirs["speed"])

    def solve():
        return al.solve(problem, locations=locations, threads=1).plan

    ours, our_seconds = solve(), seconds(solve)
    runs = []
    for run in answer["solved"]:
        if "error" in run:
            print(f"  {run['name']} failed inside SimOpt: {run['error']}")
        else:
            runs.append((run["name"], al.Plan(locations, run["quantities"]), run["seconds"]))
    scored = [(exact_profit(problem, plan), name, plan, time) for name, plan, time in runs]
    scored.sort(key=lambda run: (-run[0], run[3]))
    for profit, name, found, time in [
        (exact_profit(problem, ours), "assortline", ours, our_seconds),
        *scored,
    ]:
        print(f"  {name:<14}{profit:>10.4f}{time:>9.3f} s   {found.quantities.tolist()}")
    best = profit_table(problem, locations, plan.quantities + 5).max()
    print(f"  the best of all stocks up to 5 above the plan's earns {best:.4f}")
    report(f"  time of SimOpt's best solver, {scored[0][1]}, against solve", scored[0][3] / our_seconds)
    return abs(mean - exact) < 4 * theirs["std_error"]


def main() -> None:
    chosen = sys.argv[1:] or ["stockpyl", "simopt"]
    if not set(chosen) <= {"stockpyl", "simopt"}:
        sys.exit(__doc__)
    agreements = [against_stockpyl()] if "stockpyl" in chosen else []
    if "simopt" in chosen:
        agreements += [against_simopt(*REFERENCE_PLANS[case][:2]) for case in (0, 2, 3)]
    if not all(agreements):
        sys.exit("Some values disagree.")


if __name__ == "__main__":
    main()
