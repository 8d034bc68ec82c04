"""The proven bound, for either kind of range."""

from assortline.model.problem import Problem
from assortline.model.products import Catalog
from assortline.solvers.proven.catalog import catalog_bound
from assortline.solvers.proven.continuum import continuum_bound


def proven_bound(problem: Problem) -> float:
    """A profit that no plan within the limits can exceed in expectation under dynamic substitution.

    It is negative only where items that must be stocked lose money.
    """
    if isinstance(problem.products, Catalog):
        return catalog_bound(problem.market, problem.products, problem.limits)
    return continuum_bound(problem.market, problem.products, problem.limits)
