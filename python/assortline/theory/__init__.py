"""The quantities of Gaur and Honhon's paper, as vectorised functions.

Equation numbers are the paper's. The examples assume ``import assortline as al``.
"""

from assortline.theory.brackets import quantity_brackets
from assortline.theory.choice import first_choice_intervals, first_choice_probabilities
from assortline.theory.disutility import tolerance
from assortline.theory.newsvendor import (
    critical_fractile,
    least_profitable_share,
    normal_profit,
    normal_quantity,
    poisson_profit,
    poisson_quantity,
)
from assortline.theory.popularity import most_popular_product, window_share
from assortline.theory.region import alpha_beta, profitable_region

__all__ = [
    "alpha_beta",
    "critical_fractile",
    "first_choice_intervals",
    "first_choice_probabilities",
    "least_profitable_share",
    "most_popular_product",
    "normal_profit",
    "normal_quantity",
    "poisson_profit",
    "poisson_quantity",
    "profitable_region",
    "quantity_brackets",
    "tolerance",
    "window_share",
]
