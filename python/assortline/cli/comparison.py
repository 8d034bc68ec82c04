"""The buyer's order beside the recommended one, as data and as tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import assortline as al
from assortline.cli import outputs
from assortline.display import digits
from assortline.display.table import Table


@dataclass(frozen=True)
class Comparison:
    """The buyer's order and the recommended one, scored alike."""

    problem: al.Problem
    plans: tuple[al.Plan, al.Plan]
    scores: tuple[al.Evaluation, al.Evaluation]

    @property
    def gain(self) -> float:
        return self.scores[1].profit - self.scores[0].profit

    def data(self) -> dict[str, Any]:
        yours, ours = (
            outputs.scored(self.problem, *pair) for pair in zip(self.plans, self.scores, strict=True)
        )
        return yours | {"recommended": ours, "gain": self.gain}


def side_by_side(comparison: Comparison) -> Table:
    """Both orders, product by product, and which should earn more."""
    problem, plans, scores = comparison.problem, comparison.plans, comparison.scores
    # A size that was typed and one that was computed may differ in their last digits, and share a name.
    rows: dict[tuple[float, str], list[str]] = {}
    for side, plan in enumerate(plans):
        for name, location, units in zip(
            problem.terms(plan).names, plan.locations, plan.quantities, strict=True
        ):
            row = next((key for key in rows if key[1] == name and rows[key][side] == "-"), (location, name))
            rows.setdefault(row, ["-", "-"])[side] = f"{units:,}"
    scale = max(abs(score.profit) for score in scores)
    labels = [
        "",
        "Units",
        "Purchase cost",
        "Shoppers lost to stock-outs",
        "Units left over",
        "Expected profit",
    ]
    columns = {"Product": [*(name for _, name in sorted(rows)), *labels[:-1]]}
    for side, heading in enumerate(("Yours", "Recommended")):
        plan, score = plans[side], scores[side]
        columns[heading] = [
            *(rows[key][side] for key in sorted(rows)),
            "",
            f"{plan.quantities.sum():,}",
            digits.money(float(problem.terms(plan).cost @ plan.quantities), scale),
            digits.units(score.lost),
            digits.units(score.leftovers.sum()),
        ]
    total = [labels[-1], *(digits.money(score.profit, scale) for score in scores)]
    error = scores[0].std_error + scores[1].std_error
    size = digits.money(abs(comparison.gain), scale)
    if abs(comparison.gain) <= 2 * error:
        verdict = "The two should earn the same"
    else:
        verdict = f"The recommended order should earn {size} {'more' if comparison.gain > 0 else 'less'}"
    precision = f"standard error at most {digits.number(error, 2)}" if error else "exact"
    title = f"Beside the recommended order, under {scores[0].substitution} substitution"
    return Table(title, columns, total, notes=[f"{verdict} ({precision})."])


def chain_table(comparisons: Mapping[str, Comparison], by: str) -> Table:
    """What each store's two orders should earn."""
    amounts = {
        "Yours": [each.scores[0].profit for each in comparisons.values()],
        "Recommended": [each.scores[1].profit for each in comparisons.values()],
        "Gain": [each.gain for each in comparisons.values()],
    }
    scale = max(amounts["Recommended"], default=0)
    columns = {heading: [digits.money(each, scale) for each in values] for heading, values in amounts.items()}
    total = ["Total", *(digits.money(sum(values), scale) for values in amounts.values())]
    return Table("Expected profit", {by.capitalize(): list(comparisons), **columns}, total)
