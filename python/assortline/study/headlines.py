"""The few figures that sum up a study, beside the paper's where the grid is the paper's."""

import numpy as np

from assortline.display import digits
from assortline.display.table import Table
from assortline.study import published
from assortline.study.columns import Columns, means_along, share_of
from assortline.study.grid import Grid
from assortline.study.row import LABELS

_SHARES = {
    "h1_gap": "Mean gap of H1 to the bound",
    "h2_gap": "Mean gap of H2 to the bound",
    "direct_gap": "Mean gap of direct to the bound",
    "proven_gap": "Mean gap of direct to the proven bound",
}
_COUNTS = {
    "same": "H1 and H2 earn the same",
    "h2_better": "H2 earns more than H1",
    "h1_better": "H1 earns more than H2",
    "direct_better": "Direct earns more than both",
    "direct_worse": "Direct earns less than either",
    "unprofitable": "No profitable plan",
}


def headlines(columns: Columns) -> dict[str, float]:
    """Mean gaps, as shares of their bound, and counts of instances."""
    tie, lead = columns.tie, columns["h2"] - columns["h1"]
    gain = columns["direct"] - np.maximum(columns["h1"], columns["h2"])
    shares = {f"{method}_gap": columns[f"{method}_gap"] for method in LABELS}
    shares["proven_gap"] = share_of(columns["proven"] - columns["direct"], columns["proven"])
    counts = {
        "same": np.abs(lead) <= tie,
        "h2_better": lead > tie,
        "h1_better": lead < -tie,
        "direct_better": gain > tie,
        "direct_worse": gain < -tie,
        "unprofitable": columns["direct_products"] == 0,
    }
    means = {name: float(values.mean()) for name, values in shares.items()}
    return means | {name: int(holds.sum()) for name, holds in counts.items()}


def headline_table(columns: Columns) -> Table:
    """The headlines, with the paper's own if they are for the same instances."""

    def cells(figures: dict[str, float]) -> list[str]:
        shares = [digits.percent(figures[name], 2) if name in figures else "" for name in _SHARES]
        return shares + [f"{figures[name]:,}" if name in figures else "" for name in _COUNTS]

    table = {"": [*_SHARES.values(), *_COUNTS.values()], "This run": cells(headlines(columns))}
    if columns.grid == Grid():
        table["The paper"] = cells(published.HEADLINES)
    error = max(columns[f"{method}_std_error"].max() for method in LABELS)
    note = (
        "The bound is the paper's: the best retailer-controlled profit that a search found, so not proven. "
        f"Profits within {digits.number(columns.tie.max(), 2)} at most count as the same, "
        f"and no standard error is above {digits.number(error, 2)}."
    )
    return Table(f"A study of {digits.counted(len(columns.rows), 'instance')}", table, notes=[note])


def what_if_table(columns: Columns) -> Table:
    """What each value of each parameter does, on average over the other parameters."""
    grid, scale = columns.grid, columns["controlled"].mean()
    shown = grid.varied or ("arrivals",)

    def means(name: str) -> list[float]:
        return [mean for parameter in shown for mean in means_along(columns[name], parameter)]

    table = {"With": [f"{parameter} {value:.10g}" for parameter in shown for value in grid.levels[parameter]]}
    for name, label in {"h1": "H1", "h2": "H2", "direct": "Direct", "controlled": "Bound"}.items():
        table[label] = [digits.money(mean, scale) for mean in means(name)]
    for method, label in LABELS.items():
        table[f"Gap of {label}"] = [digits.percent(mean, 2) for mean in means(f"{method}_gap")]
    table["Products"] = [f"{mean:.2f}" for mean in means("direct_products")]
    return Table("Mean profit, gap and number of products in the direct plan", table)
