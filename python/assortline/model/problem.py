"""A market, the products on offer to it, and the limits on an order."""

from dataclasses import dataclass

from assortline.model import checks
from assortline.model.market import Market
from assortline.model.plan import Plan
from assortline.model.products import Catalog, Continuum, Terms
from assortline.model.record import Record


@dataclass(frozen=True, eq=False, repr=False)
class Limits(Record):
    """Caps on an order. ``None`` is no cap.

    Attributes:
        max_products: The most products to carry.
        max_units: The most units to order, over all products.
        budget: The most to spend on units, at cost. Fixed costs do not count toward it.
    """

    max_products: int | None = None
    max_units: int | None = None
    budget: float | None = None

    def __post_init__(self) -> None:
        for name in ("max_products", "max_units"):
            if (cap := getattr(self, name)) is not None:
                self._set(**{name: checks.whole(name, cap)})
        if self.budget is not None:
            self._set(budget=checks.number("budget", self.budget, least=0))


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Problem(Record):
    """Everything that decides what a plan earns and which plans are allowed."""

    market: Market
    products: Continuum | Catalog
    limits: Limits

    def __init__(self, market: Market, products: Continuum | Catalog, limits: Limits | None = None) -> None:
        if not isinstance(products, Continuum | Catalog):
            checks.refuse("products", "an assortline.Continuum or an assortline.Catalog", products)
        self._set(
            market=checks.instance("market", market, Market),
            products=products,
            limits=Limits() if limits is None else checks.instance("limits", limits, Limits),
        )

    def terms(self, plan: Plan) -> Terms:
        """The name, money and order rules of each of the plan's products."""
        return self.products.terms(plan.locations)
