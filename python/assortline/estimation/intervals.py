"""How far arrivals and their variation may be from the estimates."""

from typing import NamedTuple

import numpy as np
from scipy import special

from assortline.estimation.ascent import Peak
from assortline.estimation.likelihood import DISPERSION, Likelihood
from assortline.estimation.result import Interval, variance_of_mean

Z = 1.959964
_MAX_PERSISTENCE = 0.95
# Chance gives a correlation this many standard errors above 0 in one history of a hundred.
_CLEAR_CORRELATION = 2.33
_MAX_LOG_ERROR = 10.0


class ArrivalsError(NamedTuple):
    """The standard error of log arrivals, how many of them reach 95%, and the persistence allowed for."""

    std_error: float
    multiple: float
    persistence: float


def log_arrivals(peak: Peak) -> float:
    """At the average store."""
    return float(np.log(np.exp(peak.guess.sizes).mean()))


def arrivals_error(likelihood: Likelihood, peak: Peak, *, pooled: bool = False) -> ArrivalsError:
    """The curvature's error, widened where busy periods come in runs or strike all stores at once.

    A ``pooled`` store knows its variation from the chain, however few its own periods.
    """
    offers, evidence = likelihood.offers, peak.evidence
    weights = np.exp(peak.guess.sizes - peak.guess.sizes.max())
    weights /= weights.sum()
    pull = weights @ evidence.size_pull
    own = weights**2 @ (1 / evidence.size_information)
    shared = pull @ peak.covariance() @ pull
    if offers.periods == offers.stores:
        return ArrivalsError(min(float(np.sqrt(own + shared)), _MAX_LOG_ERROR), Z, 0.0)

    starts, lengths = offers.period_starts[:-1], np.diff(offers.store_starts)
    surprises = np.add.reduceat(offers.sales - evidence.expected, starts)
    surprises -= np.repeat(np.add.reduceat(surprises, offers.store_starts[:-1]) / lengths, lengths)
    squares = surprises @ surprises + 1e-300
    _, period = np.unique(offers.period[starts], return_inverse=True)
    together = max(1.0, np.sum(np.bincount(period, surprises) ** 2) / squares)

    follows = (np.diff(offers.period[starts]) == 1) & (np.diff(offers.store[starts]) == 0)
    correlation, length = surprises[1:] @ (surprises[:-1] * follows) / squares, float(lengths.mean())
    variance, persistence = likelihood.cv(peak.guess.shared[DISPERSION]) ** 2, 0.0
    if variance and correlation * np.sqrt(follows.sum() / together) > _CLEAR_CORRELATION:
        # Removing the mean lowers a correlation (Kendall, 1954), and so does the noise of counting.
        unbiased = correlation + (1 + 3 * correlation) / length
        signal = variance * evidence.size_information.sum() / offers.periods
        persistence = min(float(unbiased / min(signal, 1)), _MAX_PERSISTENCE)
        own += variance * (variance_of_mean(length, persistence) - 1 / length) * (weights @ weights)
    multiple = Z if pooled else float(special.stdtrit(period.max(), 0.975))
    return ArrivalsError(min(float(np.sqrt(own * together + shared)), _MAX_LOG_ERROR), multiple, persistence)


def cv_interval(likelihood: Likelihood, peak: Peak) -> Interval | None:
    spread = np.sqrt(peak.covariance()[DISPERSION, DISPERSION])
    centre = peak.guess.shared[DISPERSION]
    return (
        Interval(likelihood.cv(centre - Z * spread), likelihood.cv(centre + Z * spread)) if spread else None
    )
