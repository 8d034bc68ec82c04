"""`solve` and `bounds`."""

from numpy.typing import ArrayLike

from assortline.evaluation.expectation import evaluate
from assortline.model import checks
from assortline.model.problem import Problem
from assortline.solvers.proven.bound import proven_bound
from assortline.solvers.result import METHODS, Bounds, Method, Solution
from assortline.solvers.search.budget import Budget, Progress
from assortline.solvers.solver import Solver


def solve(
    problem: Problem,
    method: Method = "direct",
    seed: int = 0,
    *,
    effort: float = 1.0,
    time_limit: float | None = None,
    progress: Progress | None = None,
    locations: ArrayLike | None = None,
    threads: int | None = None,
) -> Solution:
    """Which products to carry, and how many of each.

    Args:
        problem: The market, the products on offer and the limits.
        method: ``"direct"`` maximises profit under dynamic substitution, and is never worse than the paper's
            heuristics: ``"static"`` (H1) and ``"controlled"`` (H2).
        seed: Chooses the points on which the plan is scored, and the random moves of a greater effort.
        effort: The amount of search, as a multiple of the default.
        time_limit: Seconds after which to return the best plan so far, at the end of the step in hand. With a
            large ``effort``, the search uses all of this time. A search cut short is not repeatable.
        progress: Called with the share of the work done and the best profit so far.
        locations: Fixes the locations and optimises only the stock. A product that does not pay gets none.
        threads: Worker threads; by default one a core. The result does not depend on it.
    """
    method = checks.choice("method", method, METHODS)
    budget = Budget(effort, time_limit, progress)
    solution = Solver(problem, seed, budget, threads, locations=locations).solution(method)
    budget.report(1.0, solution.evaluation.profit)
    return solution


def solve_each_method(
    problem: Problem,
    seed: int = 0,
    *,
    effort: float = 1.0,
    abs_error: float | None = None,
    threads: int | None = None,
) -> dict[Method, Solution]:
    """What ``solve`` gives by each method, for the price of the direct one."""
    solver = Solver(problem, seed, Budget(effort), threads, abs_error=abs_error)
    return {method: solver.solution(method) for method in METHODS}


def bounds(problem: Problem, seed: int = 0, *, effort: float = 1.0, threads: int | None = None) -> Bounds:
    """Bounds on the best expected profit that any allowed plan earns under dynamic substitution."""
    solver = Solver(problem, seed, Budget(effort), threads)
    plan = solver.static.plan
    static = evaluate(problem, plan, "static")
    # Substitution only adds sales, which hurts if an item that must be stocked sells below its salvage value.
    at_risk = float(problem.terms(plan).margin.clip(max=0) @ static.leftovers)
    return Bounds(static=static.profit + at_risk, controlled=solver.bound, proven=proven_bound(problem))
