"""What a plan is expected to do in a season."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from assortline.model.record import Floats, Record

Substitution: TypeAlias = Literal["static", "dynamic", "controlled"]
SUBSTITUTIONS: tuple[Substitution, ...] = get_args(Substitution)


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Record):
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
