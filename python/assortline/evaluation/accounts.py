"""What `simulate` and `replay` hand to the native engines, and the sales accounts that come back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assortline.evaluation.result import SUBSTITUTIONS, Substitution
from assortline.model.plan import Plan
from assortline.model.products import Terms
from assortline.model.record import Floats, Ints
from assortline.model.windows import Windows


def native_assortment(
    windows: Windows, plan: Plan, terms: Terms
) -> tuple[Floats, Floats, Floats, list[int], Floats, float]:
    """The plan's stocked products, whose borders are ``windows``, as the engines take them."""
    stocked = plan.quantities > 0
    stock, margins = plan.quantities[stocked].tolist(), terms.margin[stocked]
    return windows.low, windows.high, windows.middle.ravel(), stock, margins, terms.outlay(plan.quantities)


class Accounts(NamedTuple):
    """Sums over seasons for one kind of substitution, with a place for each of the plan's products."""

    sales: Ints
    first_choice_sales: Ints
    sellouts: Ints
    lost: int
    unsuited: int

    @classmethod
    def of(
        cls, sums: tuple[int, int, NDArray[np.uint64]], plan: Plan, substitution: Substitution
    ) -> "Accounts":
        customers, suited, products = sums
        columns = np.zeros((3, len(plan)), np.int64)
        columns[:, plan.quantities > 0] = products[SUBSTITUTIONS.index(substitution)]
        sales, first_choice_sales, sellouts = columns
        return cls(sales, first_choice_sales, sellouts, suited - int(sales.sum()), customers - suited)
