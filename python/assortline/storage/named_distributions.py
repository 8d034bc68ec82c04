"""SciPy's own continuous distributions, to and from a name and parameters."""

import difflib
from typing import Any

import numpy as np

from assortline.errors import InputError
from assortline.model import checks
from assortline.model.preferences import ScipyPreferences

# SciPy's newer classes do not list their parameters in public.
_NEWER_KINDS = {"Normal": ("mu", "sigma"), "Uniform": ("a", "b"), "Logistic": ()}


def describe(preferences: ScipyPreferences) -> tuple[str, dict[str, float]]:
    """The name and parameters from which `build` makes the same distribution."""
    given = preferences.distribution
    family = getattr(given, "dist", given)
    name = str(getattr(family, "name", type(family).__name__.removeprefix("Standard")))
    try:
        if name in _NEWER_KINDS:
            values = {key: getattr(given, key) for key in _NEWER_KINDS[name]}
        else:
            values = dict(zip(_parameters(name), getattr(given, "args", ()), strict=False))
            values |= getattr(given, "kwds", {})
        parameters = {key: float(value) for key, value in values.items()}
        # A user's own class may have borrowed one of SciPy's names.
        if type(family).__module__.startswith("scipy.") and build(name, parameters) == preferences:
            return name, parameters
    except (InputError, AttributeError, TypeError):
        pass
    raise InputError(
        "these preferences cannot be saved, as they are not one of SciPy's named distributions; "
        "use one that is, or assortline's Histogram, Mixture or Empirical"
    )


def build(name: str, parameters: dict[str, float]) -> ScipyPreferences:
    """The distribution ``scipy.stats.<name>``. Nothing else in SciPy can be reached."""
    from scipy import stats

    allowed = _parameters(name)
    for key in parameters:
        if key not in allowed:
            checks.refuse(f"each parameter of {name}", f"one of {', '.join(allowed)}", key)
    try:
        with np.errstate(all="ignore"):  # invalid parameters are refused, without NumPy's warnings
            return ScipyPreferences(getattr(stats, name)(**parameters))
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        given = ", ".join(parameters) or "none"
        raise InputError(f"{name} takes the parameters {', '.join(allowed)}; got {given}") from error


def _parameters(name: str) -> tuple[str, ...]:
    from scipy import stats

    known: dict[str, Any] = vars(stats)
    if name in _NEWER_KINDS and name in known:
        return _NEWER_KINDS[name]
    if not isinstance(known.get(name), stats.rv_continuous):
        families = [key for key, value in known.items() if isinstance(value, stats.rv_continuous)]
        example = next(iter(difflib.get_close_matches(name, families)), "norm")
        checks.refuse("name", f"a continuous distribution of scipy.stats, such as {example!r}", name)
    return (*(known[name].shapes or "").replace(",", " ").split(), "loc", "scale")
