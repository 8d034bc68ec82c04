"""H1: locations by the normal approximation, stock by Poisson critical fractiles."""

from typing import NamedTuple

import numpy as np

from assortline.model.plan import Plan
from assortline.model.record import Floats
from assortline.solvers.newsvendors import Newsvendors
from assortline.solvers.static import rationing
from assortline.solvers.static.selection import best_among, best_on_continuum
from assortline.solvers.survey import Survey


class StaticPlan(NamedTuple):
    """H1's plan and objective, and the other sets of locations that limits made it consider."""

    plan: Plan
    objective: float
    considered: list[Floats]


def solve_static(survey: Survey) -> StaticPlan:
    products = survey.newsvendors(np.empty(0) if survey.items is None else survey.items)
    locations, objective = _select(survey, products)
    plan = _stocked(survey, locations, 0.0)
    if rationing.fits(survey, survey.terms(plan.locations), plan.quantities):
        return StaticPlan(plan, objective, [])

    # The caps bind. Charging for their use shows which products are worth their share.
    considered = {locations.tobytes(): locations}
    for weights in rationing.weightings(survey, products.terms):
        cheap, dear = 0.0, float(np.max((products.terms.price - products.terms.cost) / weights))
        bracket = {}
        for _ in range(7):
            price = (cheap + dear) / 2
            chosen, _ = _select(survey, products.charged(price * weights))
            kinds = 0 if survey.items is None else np.searchsorted(survey.items, chosen)
            trial = _stocked(survey, chosen, price * weights[kinds])
            fits = rationing.fits(survey, survey.terms(trial.locations), trial.quantities)
            cheap, dear, bracket[fits] = (cheap, price, chosen) if fits else (price, dear, chosen)
        considered.update({chosen.tobytes(): chosen for chosen in bracket.values()})
    plan, objective = max(
        (rationing.ration(survey, each) for each in considered.values()), key=lambda pair: pair[1]
    )
    return StaticPlan(plan, objective, list(considered.values()))


def _select(survey: Survey, products: Newsvendors) -> tuple[Floats, float]:
    return (
        best_on_continuum(survey, products)
        if survey.items is None
        else best_among(survey, products, survey.items)
    )


def _stocked(survey: Survey, locations: Floats, surcharge: Floats | float) -> Plan:
    products = survey.newsvendors(locations).charged(surcharge)
    wanted = rationing.first_choice_demand(survey, locations)
    return Plan(locations, products.best_stock(wanted, products.terms.must_stock)).stocked()
