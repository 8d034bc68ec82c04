"""Newton's method for the likeliest market under a normal prior."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from assortline.estimation.likelihood import DISPERSION, SHAPE, TOLERANCE, Evidence, Guess, Likelihood
from assortline.model.record import Bools, Floats

_MAX_EVALUATIONS = 60
# The likelihood is sampled, so a sound step near the peak can seem to lose a little.
_SAMPLING_SLACK = 0.5
_THIRD_DIFFERENCE_SPREADS = np.append(np.geomspace(0.02, 5, 25), [10, 20])


class Prior(NamedTuple):
    """A normal distribution over the shared parameters, each kept between ``low`` and ``high``."""

    mean: Floats
    precision: Floats
    low: Floats
    high: Floats

    @classmethod
    def smooth(cls, likelihood: Likelihood, wiggle: float = 0.5) -> "Prior":
        """Tastes whose log density has third differences of about ``wiggle``; at 0 they would be normal."""
        curve, offers = likelihood.curve, likelihood.offers
        size = curve.size + 2
        precision, low, high = np.eye(size) * 1e-3, np.full(size, -np.inf), np.full(size, np.inf)
        precision[SHAPE, SHAPE] = curve.restraint + curve.roughness / wiggle**2
        low[DISPERSION], high[DISPERSION] = likelihood.dispersion_range
        low[TOLERANCE], high[TOLERANCE] = np.log(curve.tolerance_range)
        if offers.periods == offers.stores:
            high[DISPERSION] = low[DISPERSION]
        return cls(np.zeros(size), precision, low, high)

    def with_tolerance(self, place: float) -> "Prior":
        """The same, with the log of the tolerance held at this value."""
        low, high = self.low.copy(), self.high.copy()
        low[TOLERANCE] = high[TOLERANCE] = place
        return self._replace(low=low, high=high)

    def slope(self, shared: Floats) -> Floats:
        return self.precision @ (self.mean - shared)

    def value(self, shared: Floats) -> float:
        return float((shared - self.mean) @ self.slope(shared) / 2)


class Peak(NamedTuple):
    """The likeliest guess.

    Attributes:
        value: The log of the likelihood times the prior there.
        slope: Its gradient, which is 0 but for parameters held at a limit.
        free: Which parameters are not so held.
        evidence: The likelihood at ``anchor``, one small step away.
        converged: False if the search ran out of steps.
    """

    guess: Guess
    value: float
    slope: Floats
    free: Bools
    prior: Prior
    evidence: Evidence
    anchor: Guess
    converged: bool

    @property
    def curvature(self) -> Floats:
        return self.evidence.information + self.prior.precision

    @property
    def linear_term(self) -> Floats:
        """b, where the log-likelihood is about b x - x I x / 2."""
        return self.evidence.gradient + self.evidence.information @ self.anchor.shared

    def covariance(self) -> Floats:
        """Of the shared parameters that the prior does not fix."""
        varies = self.prior.low < self.prior.high
        both = np.outer(varies, varies)
        return np.linalg.inv(np.where(both, self.curvature, np.eye(len(varies)))) * both


def climb(
    likelihood: Callable[[Guess], Evidence], prior: Prior, start: Guess, precision: float = 0.01
) -> Peak:
    """Step uphill until the next step would add less than ``precision``, and take that one on trust."""
    here = Guess(np.clip(start.shared, prior.low, prior.high), start.sizes)
    evidence = likelihood(here)
    fraction = 1.0
    for _ in range(_MAX_EVALUATIONS):
        value = evidence.value + prior.value(here.shared)
        slope, curvature = (
            evidence.gradient + prior.slope(here.shared),
            evidence.information + prior.precision,
        )
        step, free = _bounded_step(slope, curvature, prior.low - here.shared, prior.high - here.shared)
        size_gain = evidence.size_step**2 @ evidence.size_information / 2
        gain = float(slope @ step - step @ curvature @ step / 2 + size_gain)
        size_steps = evidence.size_step - evidence.size_pull @ step
        longest = max(np.abs(step).max() / 2, abs(step[TOLERANCE]) * 4, 1.0)
        taken = fraction / longest
        there = Guess(
            np.clip(here.shared + taken * step, prior.low, prior.high),
            here.sizes + np.clip(taken * size_steps, -1, 1),
        )
        if gain * fraction < precision:
            return Peak(
                there, value + gain * taken, slope - curvature @ step, free, prior, evidence, here, True
            )
        trial = likelihood(there)
        onward = (trial.gradient + prior.slope(there.shared)) @ step
        if trial.value + prior.value(there.shared) > value - _SAMPLING_SLACK or gain < _SAMPLING_SLACK:
            # A slope that has turned right round marks a kink, over which full steps would swing for ever.
            overshot = onward < -0.5 * abs(slope @ step) - size_gain
            here, evidence, fraction = there, trial, fraction / 2 if overshot else min(1.0, fraction * 1.5)
        else:
            fraction /= 3
    return Peak(here, value, slope, free, prior, evidence, here, False)


def best_smoothness(likelihood: Likelihood, peak: Peak) -> Prior:
    """The smooth prior under which the sales are likeliest, by Laplace's approximation at this peak."""
    kept = np.ix_(peak.free, peak.free)
    information = peak.evidence.information
    linear = (peak.linear_term - information @ (peak.guess.shared * ~peak.free))[peak.free]

    def log_marginal(prior: Prior) -> float:
        curvature = information[kept] + prior.precision[kept]
        volume = np.linalg.slogdet(prior.precision[kept])[1] - np.linalg.slogdet(curvature)[1]
        return float(volume + linear @ np.linalg.solve(curvature, linear))

    best = max((Prior.smooth(likelihood, wiggle) for wiggle in _THIRD_DIFFERENCE_SPREADS), key=log_marginal)
    return peak.prior._replace(precision=best.precision)


def _bounded_step(slope: Floats, curvature: Floats, least: Floats, most: Floats) -> tuple[Floats, Bools]:
    """Newton's step, with each parameter that would cross a limit held there."""
    free, step = least < most, np.zeros(len(slope))
    while True:
        step[free] = 0
        step[free] = np.linalg.solve(curvature[free][:, free], (slope - curvature @ step)[free])
        crossed = (step < least) | (step > most)
        if not (crossed & free).any():
            return step, free
        step, free = np.clip(step, least, most), free & ~crossed
