"""`solve` and `bounds`."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from assortline.errors import InfeasibleError
from assortline.evaluation.expectation import evaluate
from assortline.evaluation.result import Evaluation
from assortline.model import checks
from assortline.model.plan import Plan
from assortline.model.problem import Problem
from assortline.model.products import Catalog
from assortline.solvers.proven.bound import proven_bound
from assortline.solvers.result import METHODS, Bounds, Method, Solution
from assortline.solvers.search.budget import Budget, Progress
from assortline.solvers.search.ground import Draft, Ground
from assortline.solvers.search.rounds import Search
from assortline.solvers.static.heuristic import StaticPlan, solve_static
from assortline.solvers.survey import Survey

_CONTROLLED_SHARE = 0.3  # of a direct search's time
_ERROR = 1.5e-5  # of the order's value at full price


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
    static = evaluate(problem, solver.static.plan, "static").profit
    return Bounds(static=static, controlled=solver.controlled[1], proven=proven_bound(problem))


class Solver:
    """The three methods on one problem. Each starts from the plans of those before it."""

    def __init__(
        self,
        problem: Problem,
        seed: int,
        budget: Budget,
        threads: int | None,
        locations: ArrayLike | None = None,
        abs_error: float | None = None,
    ) -> None:
        self._problem = checks.instance("problem", problem, Problem)
        self._seed, self._threads = checks.seed(seed), checks.threads(threads)
        self._budget, self._abs_error = budget, abs_error
        self.survey = survey = Survey(problem if locations is None else _fixed_at(problem, locations))
        hopeless = (
            not (survey.regions if survey.items is None else survey.items).size or not survey.most_products
        )
        self.ground = None if hopeless else Ground(survey, self._threads)
        self._evaluations: dict[Plan, Evaluation] = {}

    def solution(self, method: Method) -> Solution:
        if method == "direct":
            self._budget.allow(_CONTROLLED_SHARE)
            plan = self.direct
            objective = self._evaluate(plan).profit
        else:
            plan, objective = self.controlled if method == "controlled" else self.static[:2]
        evaluation, bound = self._evaluate(plan), self.controlled[1]
        note = "The time limit cut the search short." if self._budget.cut_short else ""
        note = note if len(plan) else self.survey.why_nothing_pays()
        return Solution(self._problem, method, plan, evaluation, objective, bound, note)

    @cached_property
    def static(self) -> StaticPlan:
        return solve_static(self.survey) if self.ground else StaticPlan(Plan([], []), 0.0, [])

    @cached_property
    def controlled(self) -> tuple[Plan, float]:
        """H2's plan and its retailer-controlled profit."""
        floor = evaluate(self._problem, self.static.plan, "static").profit
        self._budget.report(0.0, floor)
        found = self._search(True, [self.static.plan], lambda done, _: self._budget.report(_CONTROLLED_SHARE * done, floor))
        plans = [*self._nothing(), self.static.plan, *found]
        values = [
            evaluate(self._problem, plan, "controlled", None, self._seed, self._threads).profit
            for plan in plans
        ]
        best = _first_best(values)
        return plans[best], values[best]

    @cached_property
    def direct(self) -> Plan:
        heuristics = list(dict.fromkeys([self.static.plan, self.controlled[0]]))
        self._budget.allow(1.0)
        found = self._search(
            False, heuristics[::-1], lambda done, best: self._budget.report(_CONTROLLED_SHARE + (0.99 - _CONTROLLED_SHARE) * done, best)
        )
        # The search has chosen its winner, which gives way only if a heuristic's plan is as good. A glance at
        # each is enough, unless it is a close call.
        rivals = [*self._nothing(), *heuristics]
        if found:
            winner = self._evaluate(found[0])
            glances = [
                evaluate(self._problem, plan, seed=self._seed, threads=self._threads) for plan in rivals
            ]
            rivals = [
                plan
                for plan, glance in zip(rivals, glances, strict=True)
                if glance.profit + 4 * glance.std_error >= winner.profit - 1e-9 * abs(winner.profit)
            ]
        plans = [*rivals, *found[:1]]
        return plans[_first_best([self._evaluate(plan).profit for plan in plans])]

    def _search(
        self, controlled: bool, known: list[Plan], report: Callable[[float, float], None]
    ) -> list[Plan]:
        ground = self.ground
        if ground is None:
            return []
        starts = [ground.draft(plan) for plan in known]
        starts += [Draft.unstocked(ground.inward(locations).tolist()) for locations in self.static.considered]
        search = Search(ground, controlled, self._budget, self._seed)
        drafts = search.run(starts, ground.whole, lambda done, profit: report(done, profit * ground.money))
        return [ground.plan(draft) for draft in drafts]

    def _nothing(self) -> list[Plan]:
        """The empty plan, if it is allowed and H1's might lose to it."""
        return [] if self.ground and self.ground.required else [Plan([], [])]

    def _evaluate(self, plan: Plan) -> Evaluation:
        if plan not in self._evaluations:
            expected = np.minimum(plan.quantities, self._problem.market.arrivals)
            error = (
                self._abs_error or _ERROR * float(np.abs(self._problem.terms(plan).price) @ expected) or None
            )
            arguments = (error, self._seed, self._threads)
            self._evaluations[plan] = evaluate(self._problem, plan, "dynamic", *arguments)
        return self._evaluations[plan]


def _first_best(values: list[float]) -> int:
    """Of values equal but for rounding, the first wins, so that a change of units changes no choice."""
    return int(np.argmax(np.array(values) >= max(values) - 1e-10 * abs(max(values))))


def _fixed_at(problem: Problem, locations: ArrayLike) -> Problem:
    """The problem with only these locations on offer."""
    products, sites = problem.products, checks.locations(locations)
    if isinstance(products, Catalog):
        kept = products.index(sites)
        left_out = [products.names[item] for item in np.flatnonzero(products.must_stock) if item not in kept]
        if left_out:
            raise InfeasibleError(
                f"locations clash with must_stock: they leave out {', '.join(map(repr, left_out))}"
            )
        sites = products.locations[kept]
    return Problem(problem.market, Catalog(sites, **products.terms(sites)._asdict()), problem.limits)
