"""What the study finds for one instance."""

import math
from dataclasses import dataclass
from typing import Any

from assortline.evaluation.expectation import evaluate
from assortline.model.plan import Plan
from assortline.model.record import Record
from assortline.solvers.proven.bound import proven_bound
from assortline.solvers.result import Method
from assortline.solvers.solve import solve_each_method
from assortline.study.grid import Instance

METHODS: dict[str, Method] = {"h1": "static", "h2": "controlled", "direct": "direct"}
LABELS = {"h1": "H1", "h2": "H2", "direct": "direct"}

# Standard errors, as a share of (r - v) times the spread of the number of shoppers: 0.005 at lambda = 50.
_PRECISION = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Record):
    """A method's plan, its profit under dynamic substitution, and the share of shoppers whom it suits."""

    plan: Plan
    profit: float
    std_error: float
    coverage: float


@dataclass(frozen=True, eq=False, repr=False)
class Row(Record):
    """One instance, each method's outcome, and the three bounds, named as in ``Bounds``."""

    instance: Instance
    h1: Outcome
    h2: Outcome
    direct: Outcome
    static: float
    controlled: float
    proven: float

    def outcome(self, method: str) -> Outcome:
        """The outcome of ``"h1"``, ``"h2"`` or ``"direct"``."""
        return {"h1": self.h1, "h2": self.h2, "direct": self.direct}[method]

    def gap(self, method: str) -> float:
        """The paper's optimality gap, (UB - profit) / UB, or 0 where no plan is profitable."""
        # Rounded, so that a plan that reaches the bound has a gap of 0 and not of 1e-16.
        return round(1 - self.outcome(method).profit / self.controlled, 12) if self.controlled > 0 else 0.0

    def numbers(self) -> dict[str, float]:
        """All but the plans, under the names of the study's columns."""
        cells: dict[str, float] = self.instance._asdict()
        cells |= {method: self.outcome(method).profit for method in METHODS}
        cells |= {"static": self.static, "controlled": self.controlled, "proven": self.proven}
        for method in METHODS:
            outcome = self.outcome(method)
            cells[f"{method}_std_error"] = outcome.std_error
            cells[f"{method}_gap"] = self.gap(method)
            cells[f"{method}_coverage"] = outcome.coverage
            cells[f"{method}_products"] = len(outcome.plan)
        return cells


def solve_instance(instance: Instance, *, seed: int, effort: float) -> dict[str, Any]:
    """The work for one row, on one thread, as data that a journal can keep."""
    problem = instance.problem
    spread = math.sqrt(max(instance.arrivals, 1) + (instance.arrivals_cv * instance.arrivals) ** 2)
    error = _PRECISION * (instance.price - instance.salvage) * spread
    solutions = solve_each_method(problem, seed, effort=effort, abs_error=error, threads=1)
    found: dict[str, Any] = {
        "static": evaluate(problem, solutions["static"].plan, "static").profit,
        "controlled": solutions["direct"].bound,
        "proven": proven_bound(problem),
    }
    for name, method in METHODS.items():
        plan, result = solutions[method].plan, solutions[method].evaluation
        found[name] = [plan.locations, plan.quantities, result.profit, result.std_error, result.coverage]
    return found


def rebuild_row(instance: Instance, found: dict[str, Any]) -> Row:
    """The row that ``solve_instance`` described."""
    h1, h2, direct = (Outcome(Plan(*found[name][:2]), *found[name][2:]) for name in METHODS)
    return Row(instance, h1, h2, direct, found["static"], found["controlled"], found["proven"])
