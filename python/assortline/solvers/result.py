"""What the searches return."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from assortline.evaluation.result import Evaluation
from assortline.model.plan import Plan
from assortline.model.problem import Problem
from assortline.model.record import Floats, Ints, Record

Method: TypeAlias = Literal["direct", "static", "controlled"]
METHODS: tuple[Method, ...] = get_args(Method)


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Record):
    """A plan, what it should earn, and how far that is from the bound.

    Attributes:
        problem: The problem that was solved.
        method: The search that found the plan.
        plan: The stocked products, in order of location.
        evaluation: The plan under dynamic substitution, on points that the search never saw.
        objective: The value of what the method itself maximised.
        bound: The best retailer-controlled profit found: the paper's upper bound, as good as its search.
        note: Why the plan is empty, or that the time limit cut the search short; otherwise blank.
    """

    problem: Problem
    method: Method
    plan: Plan
    evaluation: Evaluation
    objective: float
    bound: float
    note: str = ""

    @property
    def gap(self) -> float:
        """The distance from the profit up to ``bound``, as a share of the bound."""
        return max(self.bound - self.evaluation.profit, 0.0) / abs(self.bound) if self.bound else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Record):
    """Bounds on the best expected profit under dynamic substitution.

    Attributes:
        static: A proven lower bound: the exact profit of the H1 plan when nobody substitutes.
        controlled: The paper's upper bound. It is the best value that a search found, so it is not proven.
        proven: An upper bound that holds whether or not any search is optimal.
    """

    static: float
    controlled: float
    proven: float


@dataclass(frozen=True, eq=False, repr=False)
class VarietyCurve(Record):
    """The best plan found for each number of products, and its profit under dynamic substitution."""

    products: Ints
    profit: Floats
    std_error: Floats
    plans: tuple[Plan, ...]
