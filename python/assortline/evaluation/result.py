"""What a plan is expected to do in a season."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from assortline.display import digits
from assortline.display.table import Displayed, Table
from assortline.model.record import Floats, Record

Substitution: TypeAlias = Literal["static", "dynamic", "controlled"]
SUBSTITUTIONS: tuple[Substitution, ...] = get_args(Substitution)


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Displayed, Record):
    """Expected values for one season. Arrays have one entry for each of the plan's products.

    Attributes:
        substitution: What shoppers were assumed to do at a stock-out.
        profit: Expected profit.
        std_error: The standard error of ``profit``; 0 where it is exact.
        sales: Units sold.
        leftovers: Units unsold.
        coverage: The share of shoppers with a product within their tolerance.
        lost: Shoppers whom a product suits, but who leave without one because of stock-outs.
        unsuited: Shoppers whom no product of the assortment suits.
        first_choice_sales: Units sold to shoppers who wanted this product most.
        substitute_sales: Units sold to shoppers whose first choice had run out.
        sellout_probability: The chance that no unit is left.

    The last three are ``None`` under controlled substitution; ``simulate`` estimates them there.
    """

    substitution: Substitution
    profit: float
    std_error: float
    sales: Floats
    leftovers: Floats
    coverage: float
    lost: float
    unsuited: float
    first_choice_sales: Floats | None
    substitute_sales: Floats | None
    sellout_probability: Floats | None

    def _table(self) -> Table:
        numbers = [f"#{position + 1}" for position in range(len(self.sales))]
        return evaluation_table(self, f"An average season, under {self.substitution} substitution", numbers)


def evaluation_table(evaluation: Evaluation, title: str, names: Sequence[str]) -> Table:
    """What each product is expected to do, and the plan as a whole."""
    stock = evaluation.sales + evaluation.leftovers
    columns = {"Product": names, "Order": [f"{units:,.0f}" for units in stock]}
    total = ["Total", f"{stock.sum():,.0f}"]
    expected = {
        "Expected sales": evaluation.sales,
        "As a substitute": evaluation.substitute_sales,
        "Left over": evaluation.leftovers,
    }
    for heading, values in expected.items():
        if values is not None:
            columns[heading] = [digits.units(value, stock.max()) for value in values]
            total.append(digits.units(values.sum(), stock.max(initial=0)))
    if evaluation.sellout_probability is not None:
        columns["Sell-out chance"] = [digits.percent(chance) for chance in evaluation.sellout_probability]
        total.append("")
    facts = {
        "Expected profit": digits.estimate(evaluation.profit, evaluation.std_error),
        "Market covered": f"{digits.percent(evaluation.coverage, 1)} of shoppers",
        "Lost to stock-outs": f"{digits.units(evaluation.lost)} shoppers",
    }
    return Table(title, columns, total, facts)
