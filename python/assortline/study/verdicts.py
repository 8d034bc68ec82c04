"""How a qualitative claim is judged against a study's rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from assortline.display import digits
from assortline.model.record import Bools, Floats, Record
from assortline.study.columns import Columns, means_along
from assortline.study.grid import PARAMETERS

Verdict: TypeAlias = Literal["holds", "holds on average", "holds in part", "fails", "not seen"]
Frequency: TypeAlias = Literal["always", "mostly", "sometimes"]


@dataclass(frozen=True, eq=False, repr=False)
class Claim(Record):
    """One of the paper's qualitative claims, and what the rows say of it.

    Attributes:
        statement: The claim.
        verdict: A trend ``"holds"`` if no step between neighbouring instances goes against it,
            ``"holds on average"`` if no step of the means does, and ``"holds in part"`` if the means only end
            on the right side of where they start. ``"not seen"`` is an effect that the grid does not show.
        cases: The instances, or for a trend the steps, that the claim is about.
        agreeing: How many of them do not contradict it.
        evidence: The means, and the worst exception or an example.
    """

    statement: str
    verdict: Verdict
    cases: int
    agreeing: int
    evidence: str


class Measure(NamedTuple):
    """A quantity for each instance, and the change in it that is too small to count."""

    name: str
    values: Floats
    slack: Floats | float = 0.0
    percent: bool = False

    def text(self, value: float) -> str:
        return f"{value:z.2%}" if self.percent else digits.number(value, 3)


def trend(columns: Columns, measure: Measure, parameter: str, *, rises: bool) -> Iterator[Claim]:
    """The claim that a measure rises, or falls, with a parameter; nothing if the grid does not vary it."""
    if parameter not in columns.grid.varied:
        return
    axis, sign = PARAMETERS.index(parameter), 1 if rises else -1
    values, slack = measure.values, np.broadcast_to(measure.slack, measure.values.shape)
    positions = np.moveaxis(np.arange(values.size).reshape(values.shape), axis, 0)
    before, after = positions[:-1].ravel(), positions[1:].ravel()
    steps = sign * (values.take(after) - values.take(before))
    allowed = np.maximum(slack.take(before), slack.take(after))
    against = steps < -allowed
    means = means_along(values, parameter)

    verdict: Verdict
    if not against.any():
        verdict = "holds" if (steps > allowed).any() else "not seen"
    elif sign * (means[-1] - means[0]) <= 0:
        verdict = "fails"
    else:
        steady = (sign * np.diff(means) >= -np.median(allowed)).all()
        verdict = "holds on average" if steady else "holds in part"

    evidence = f"Means: {', '.join(map(measure.text, means))}."
    if against.any():
        worst = np.argmin(np.where(against, steps, 0))
        start, end = before[worst], after[worst]
        evidence += (
            f" Worst: from {measure.text(values.flat[start])} at {columns.describe(start)}"
            f" to {measure.text(values.flat[end])} at {parameter} {columns[parameter].flat[end]:.10g}."
        )
    statement = f"{measure.name} {'rises' if rises else 'falls'} with {parameter}"
    yield Claim(statement, verdict, len(steps), int((~against).sum()), evidence)


def count(
    columns: Columns, statement: str, frequency: Frequency, applies: Bools, agrees: Bools
) -> Iterator[Claim]:
    """The claim that instances of some kind have a property; nothing if the grid has none of that kind."""
    cases, agreeing = int(applies.sum()), int((applies & agrees).sum())
    if not cases:
        return
    needed = {"always": cases, "mostly": cases // 2 + 1, "sometimes": 1}[frequency]
    verdict: Verdict = "holds" if agreeing >= needed else "not seen" if frequency == "sometimes" else "fails"
    label, shown = ("Example", agrees) if frequency == "sometimes" else ("Exception", ~agrees)
    examples = np.flatnonzero(applies & shown)
    evidence = f"{label}: {columns.describe(examples[0])}." if examples.size and columns.grid.varied else ""
    yield Claim(statement, verdict, cases, agreeing, evidence)
