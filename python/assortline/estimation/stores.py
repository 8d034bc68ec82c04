"""The likelihood of a chain whose stores each have their own tastes.

Stores stock to their own tastes, so if all were taken to be alike, those differences would pass for a sign of
how shoppers substitute. Here the tolerance is learnt only from what happens within each store.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from assortline.estimation.ascent import Peak, Prior, climb
from assortline.estimation.likelihood import SHAPE, TOLERANCE, Evidence, Guess, Likelihood
from assortline.estimation.spread import Spread, blurred
from assortline.model.record import Floats

# So many periods are enough to show the tolerance to about 1%, and how stores differ.
_SAMPLE_PERIODS = 5_000
_SAMPLE_STORES = 1_000


def sample_of(chain: Likelihood) -> Likelihood:
    """Enough whole stores to learn from."""
    offers = chain.offers
    periods = min(_SAMPLE_PERIODS, offers.periods * _SAMPLE_STORES // offers.stores)
    return replace(chain, offers=offers.some_stores(periods))


class Stores:
    """Called like a ``Likelihood`` of the chain's parameters. Each call refits every store."""

    def __init__(self, sample: Likelihood, prior: Prior, shared: Floats) -> None:
        self._sample, self._curve, self._prior = sample, sample.curve, prior
        self._stores = [replace(sample, offers=rows) for rows in sample.offers.each_store()]
        self._quirks = np.zeros((len(self._stores), len(shared)))
        self._log_sales = sample.log_sales()
        self._sizes = self._log_sales.copy()
        self.spread = Spread.usual(sample.curve, shared)

    @property
    def uplift(self) -> float:
        """The log of the typical store's shoppers over its sales."""
        return float(np.median(self._sizes - self._log_sales))

    def settle(self, shared: Floats, rounds: int) -> Peak:
        """Alternates between learning how stores differ and a step toward the chain's best parameters."""
        for _ in range(rounds):
            peak = climb(partial(self, learn=True), self._prior, Guess(shared, self._sizes.copy()), np.inf)
            shared = peak.guess.shared
        return peak

    def tolerance_bias(self, peak: Peak) -> float:
        """How far fitting each store's size to a short history shifts the log of the tolerance at this peak.

        Splitting every store in two doubles the shift, which measures it: a split-panel jackknife.
        """
        halves = self._sample.offers.halved()
        if not halves.sales.size or self._sample.offers.periods == self._sample.offers.stores:
            return 0.0
        shared = peak.guess.shared
        split = Stores(replace(self._sample, offers=halves), self._prior, shared)
        split.spread = self.spread
        moved = climb(split, self._prior, Guess(shared, split._sizes.copy()), np.inf)
        return float(moved.guess.shared[TOLERANCE] - shared[TOLERANCE])

    def __call__(self, guess: Guess, *, learn: bool = False) -> Evidence:
        value, gradients, information = self._refit(guess.shared)
        if learn:
            self.spread = Spread.learnt(self._curve, guess.shared, self._prior, gradients, information)
        covariance = np.zeros_like(self.spread.covariance)
        covariance[SHAPE, SHAPE] = self.spread.covariance[SHAPE, SHAPE]
        pulls, weights = blurred(gradients, information, covariance)
        return Evidence(
            value,
            pulls.sum(axis=0),
            weights.sum(axis=0),
            size_step=self._sizes - guess.sizes,
            size_pull=np.zeros_like(pulls),
            size_information=np.zeros_like(self._sizes),
            expected=np.empty(0),
        )

    def _refit(self, shared: Floats) -> tuple[float, Floats, Floats]:
        """The total of the stores' peaks, and each one's gradient and information about ``shared``."""
        precision, low, high = np.eye(len(shared)), shared.copy(), shared.copy()
        precision[SHAPE, SHAPE] = np.linalg.inv(self.spread.covariance[SHAPE, SHAPE])
        low[SHAPE], high[SHAPE] = -np.inf, np.inf
        prior, peaks = Prior(shared, precision, low, high), []
        for at, store in enumerate(self._stores):
            peak = climb(store, prior, Guess(shared + self._quirks[at], self._sizes[[at]]), precision=0.3)
            self._quirks[at], self._sizes[at] = peak.guess.shared - shared, peak.guess.sizes[0]
            peaks.append(peak)
        information = np.array([peak.evidence.information for peak in peaks])
        gradients = np.array([peak.linear_term for peak in peaks]) - information @ shared
        return sum(peak.value for peak in peaks), gradients, information
