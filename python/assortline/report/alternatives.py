"""The other orders that a report compares with: one blind to substitution, and the best in other markets."""

import math
from typing import NamedTuple

from assortline.evaluation.expectation import evaluate
from assortline.model import checks
from assortline.model.market import Market
from assortline.model.problem import Problem
from assortline.solvers.result import Method, Solution
from assortline.solvers.solve import solve

MISJUDGED_BY = 0.25
# The comparisons are read to a per cent or so, and a quarter of the usual search is well within that.
_EFFORT = 0.25


class Gain(NamedTuple):
    """What an order earns over ``blind``, the best one if no shopper switched at a stock-out."""

    blind: Solution
    amount: float
    is_clear: bool

    @classmethod
    def of(cls, solution: Solution, seed: int) -> "Gain":
        blind = (
            solution if solution.method == "static" else _rival(solution, solution.problem, "static", seed)
        )
        ours, theirs = solution.evaluation, blind.evaluation
        amount = ours.profit - theirs.profit
        noise = 2 * math.hypot(ours.std_error, theirs.std_error) + 1e-5 * abs(theirs.profit)
        return cls(blind, amount, abs(amount) > noise)


class Mistake(NamedTuple):
    """If ``assumption`` were really ``value``: what the order would earn, and the best order for that."""

    assumption: str
    factor: float
    value: float
    profit: float
    best: float

    @classmethod
    def of(cls, solution: Solution, assumption: str, factor: float, seed: int) -> "Mistake":
        planned = solution.problem
        most = checks.MAX_ARRIVALS if assumption == "arrivals" else checks.MAX_MAGNITUDE
        value = min(factor * getattr(planned.market, assumption), most)
        real = Problem(Market(**vars(planned.market) | {assumption: value}), planned.products, planned.limits)
        profit = evaluate(real, solution.plan, seed=seed).profit
        best = _rival(solution, real, "direct", seed).evaluation.profit
        return cls(assumption, factor, value, profit, max(best, profit))


def mistakes(solution: Solution, seed: int) -> list[Mistake]:
    """The forecast and the tolerance, each too high and too low."""
    return [
        Mistake.of(solution, assumption, factor, seed)
        for assumption in ("arrivals", "tolerance")
        for factor in (1 - MISJUDGED_BY, 1 + MISJUDGED_BY)
    ]


def _rival(solution: Solution, problem: Problem, method: Method, seed: int) -> Solution:
    """An order that is no freer in its choice of locations than the solution was."""
    return solve(problem, method, seed, effort=_EFFORT, locations=solution.fixed_locations)
