"""A market for each store of a chain, each borrowing strength from the rest."""

from dataclasses import replace

import numpy as np

from assortline.display.progress import Progress, progress_bar
from assortline.errors import InputError
from assortline.estimation.ascent import Peak, Prior, climb
from assortline.estimation.fitting import Estimate, estimate
from assortline.estimation.history import History
from assortline.estimation.intervals import Z
from assortline.estimation.likelihood import TOLERANCE, Guess, Likelihood
from assortline.estimation.result import ChainFit, Fit, Interval
from assortline.estimation.stores import Stores, sample_of
from assortline.estimation.summary import Tolerance, summarise
from assortline.model import checks

_PRECISION = 0.3


def fit_chain(
    history: History,
    *,
    tolerance: float | None = None,
    next_size_share: float | None = None,
    progress: bool | Progress | None = None,
    threads: int | None = None,
) -> ChainFit:
    """Each store's own market, drawn toward the chain's tastes, tolerance and variation.

    How far depends on how little history the store has, and on how alike the stores prove to be. A store that
    cannot be fitted is listed in ``failures``. The other arguments are those of ``fit_history``.

    Args:
        progress: True or False for a bar, or a function of the stores finished and their total. By default
            there is a bar in a terminal or a notebook.
    """
    if not checks.instance("history", history, History).store_names:
        raise InputError("the history has no store column, so there is no chain to fit")
    with progress_bar("Fitting stores", progress) as report:
        chain = estimate(history, tolerance, next_size_share, threads)
        average, offers = chain.fit(history), chain.likelihood.offers
        numbers = offers.store_numbers.tolist()
        fits: dict[int, Fit] = {}
        failures = dict(chain.unfit)
        if offers.stores == 1:
            fits[numbers[0]] = average
        else:
            prior = _store_prior(chain)
            for at, rows in enumerate(offers.each_store()):
                likelihood = replace(chain.likelihood, offers=rows)
                try:
                    peak = climb(
                        likelihood, prior, Guess(prior.mean, chain.peak.guess.sizes[[at]]), _PRECISION
                    )
                    fits[numbers[at]] = _store_fit(history, likelihood, peak, chain.tolerance)
                except (InputError, np.linalg.LinAlgError) as error:
                    failures[numbers[at]] = str(error)
                if report:
                    report(at + 1, offers.stores)
    names = history.store_names
    failed = tuple((names[store], reason) for store, reason in sorted(failures.items()))
    return ChainFit(average, tuple(names[store] for store in fits), tuple(fits.values()), failed)


def _store_prior(chain: Estimate) -> Prior:
    """What is known of a store before seeing its sales."""
    prior, shared, stores = chain.peak.prior, chain.peak.guess.shared, chain.stores
    if stores is None:
        stores = Stores(sample_of(chain.likelihood), prior, shared)
        shared = stores.settle(shared, rounds=2).guess.shared
    else:
        prior = Prior.smooth(chain.likelihood)
    mean = stores.settle(shared, rounds=1).guess.shared
    # The profile's peak allows for kinks, which one step of Newton's method does not.
    mean[TOLERANCE] = shared[TOLERANCE]
    precision = np.linalg.inv(stores.spread.covariance + stores.spread.error).astype(np.float64)
    return prior._replace(mean=mean, precision=precision)


def _store_fit(history: History, likelihood: Likelihood, peak: Peak, chain: Tolerance) -> Fit:
    tolerance = chain
    if chain.interval is not None:
        value = likelihood.curve.step * float(np.exp(peak.guess.shared[TOLERANCE]))
        factor = float(np.exp(Z * np.sqrt(peak.covariance()[TOLERANCE, TOLERANCE])))
        # One store cannot close a side that the whole chain leaves open.
        low, high = value / factor if chain.interval.low else 0.0, chain.interval.high and value * factor
        tolerance = Tolerance(value, Interval(low, high))
    return summarise(history, likelihood, peak, tolerance, pooled=True)
