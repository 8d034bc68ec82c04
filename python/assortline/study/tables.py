"""The paper's Tables 1 to 3, recomputed. On another grid, Tables 2 and 3 show its nearest instances."""

from collections.abc import Iterable, Mapping, Sequence

from assortline import theory
from assortline.display import digits
from assortline.display.table import Table
from assortline.model.plan import Plan
from assortline.study import published
from assortline.study.grid import Instance
from assortline.study.result import Study
from assortline.study.row import LABELS, Row

Printed = Mapping[Instance, Mapping[str, float | None]]

_PROFITS = {"h1": "H1", "h2": "H2", "direct": "Direct", "controlled": "Bound"}
_GAPS = {"h1_gap": "Gap of H1", "h2_gap": "Gap of H2", "direct_gap": "Gap of direct"}


def table_1() -> Table:
    """Two assortments under two kinds of taste: the most popular product, at 0.5, is not always stocked."""
    rows = []
    for (instance, locations), printed in published.TABLE_1.items():
        shares = theory.first_choice_probabilities(instance.problem.market, locations)
        profits = theory.normal_profit(instance.problem, shares)
        rows.append(
            {
                "gamma": f"{instance.gamma:g}",
                "Locations": _joined(locations, "g"),
                "First-choice probabilities": _joined(shares, ".4f"),
                "Profit of each": _joined(profits, ".2f"),
                "Total": f"{(profits - instance.fixed_cost).sum():.2f}",
                "Total (paper)": f"{printed:.2f}",
            }
        )
    return _table("Table 1: the most popular product, under static substitution", rows)


def table_2(study: Study) -> Table:
    """Plans and profits as lambda, gamma, L and K change."""
    rows = _compared(study, published.TABLE_2, published.TABLE_2, _PROFITS)
    return _table("Table 2: the effects of arrivals, gamma, tolerance and fixed cost", rows)


def table_3(study: Study) -> Table:
    """Plans, profits and gaps as c changes."""
    wanted = [next(iter(published.TABLE_3))._replace(cost=cost) for cost in study.grid.cost]
    return _table(
        "Table 3: the effect of cost", _compared(study, wanted, published.TABLE_3, _PROFITS | _GAPS)
    )


def _compared(
    study: Study, wanted: Iterable[Instance], printed: Printed, labels: dict[str, str]
) -> list[dict[str, str]]:
    rows = [study.rows[at] for at in dict.fromkeys(map(study.grid.nearest, wanted))]
    in_paper = {name for row in rows for name in printed.get(row.instance, {})}

    def cells(row: Row) -> dict[str, str]:
        numbers, theirs = row.numbers(), printed.get(row.instance, {})
        shown = {name: f"{numbers[name]:.10g}" for name in study.grid.varied}
        for name, label in labels.items():
            shown[label] = _figure(name, numbers[name])
            if name in in_paper:
                shown[f"{label} (paper)"] = _figure(name, theirs.get(name))
        return shown | {f"Plan of {label}": _plan(row.outcome(name).plan) for name, label in LABELS.items()}

    return [cells(row) for row in rows]


def _figure(name: str, value: float | None) -> str:
    if value is None:
        return ""
    return digits.percent(value, 2) if name in _GAPS else digits.money(value)


def _plan(plan: Plan) -> str:
    pairs = zip(plan.quantities, plan.locations, strict=True)
    return ", ".join(f"{quantity} at {location:z.3f}" for quantity, location in pairs) or "nothing"


def _joined(values: Iterable[float], style: str) -> str:
    return " ".join(format(value, style) for value in values)


def _table(title: str, rows: Sequence[dict[str, str]]) -> Table:
    return Table(title, {heading: [row[heading] for row in rows] for heading in rows[0]})
