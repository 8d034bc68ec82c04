"""What a picture of a plan is about: a solution, or a problem with a plan of the user's own."""

from assortline.evaluation.expectation import evaluate
from assortline.evaluation.result import Evaluation
from assortline.model import checks
from assortline.model.plan import Plan
from assortline.model.problem import Problem
from assortline.solvers.result import Solution


def problem_and_plan(subject: Solution | Problem, plan: Plan | None) -> tuple[Problem, Plan]:
    """The problem, and the stocked products of ``plan`` or else of the solution."""
    if isinstance(subject, Solution):
        return problem_and_plan(subject.problem, subject.plan if plan is None else plan)
    if not isinstance(subject, Problem):
        checks.refuse("subject", "an assortline.Solution, or an assortline.Problem with a plan", subject)
    return subject, checks.instance("plan", plan, Plan).stocked()


def evaluation_of(subject: Solution | Problem, plan: Plan | None) -> Evaluation:
    """The solution's own evaluation where it applies, so that a picture agrees with the printed table."""
    if isinstance(subject, Solution) and plan is None:
        return subject.evaluation
    return evaluate(*problem_and_plan(subject, plan))
