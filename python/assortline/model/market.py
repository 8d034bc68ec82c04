"""The shoppers: how many come, what they want, and how far from it they will go."""

from dataclasses import dataclass

from assortline.model import checks
from assortline.model.preferences import Preferences, as_preferences
from assortline.model.record import Record


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Market(Record):
    """The demand side of a problem.

    Attributes:
        arrivals: Expected shoppers in a season (lambda).
        preferences: The distribution of their ideal points (F).
        tolerance: The farthest from their ideal point that they will buy (L).
        arrivals_cv: The coefficient of variation of the season's rate, which is gamma-distributed.
            0 is the paper's model, in which the rate is known.
    """

    arrivals: float
    preferences: Preferences
    tolerance: float
    arrivals_cv: float

    def __init__(
        self, arrivals: float, preferences: object, tolerance: float, arrivals_cv: float = 0.0
    ) -> None:
        self._set(
            arrivals=checks.number("arrivals", arrivals, least=0, most=checks.MAX_ARRIVALS),
            preferences=as_preferences(preferences),
            tolerance=checks.number("tolerance", tolerance, above=0),
            arrivals_cv=checks.number("arrivals_cv", arrivals_cv, least=0, most=checks.MAX_ARRIVALS_CV),
        )
