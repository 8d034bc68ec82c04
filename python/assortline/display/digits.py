"""Numbers as text, with as many digits as matter in whatever units they come."""

import math

_SIGNIFICANT = 4
_PLAIN_RANGE = (1e-6, 1e15)


def money(value: float, scale: float | None = None) -> str:
    """An amount, to the precision that suits ``scale`` (by default, itself): 23,381 or 219.35 or 0.002194."""
    size = abs(scale or value)
    if size and not _PLAIN_RANGE[0] <= size < _PLAIN_RANGE[1]:
        return f"{value:z.{_SIGNIFICANT}g}"
    decimals = 0 if size >= 10_000 or not size else 2 if size >= 1 else _decimals(size, _SIGNIFICANT)
    return f"{value:z,.{decimals}f}"


def number(value: float, significant: int = _SIGNIFICANT) -> str:
    """A measurement, without trailing zeros, and never rounded to the left of its point: 0.15 or 12,345."""
    if not _PLAIN_RANGE[0] <= abs(value) < _PLAIN_RANGE[1]:
        return f"{value:z.{significant}g}"
    text = f"{value:,.{_decimals(abs(value), significant)}f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def units(value: float, scale: float | None = None) -> str:
    """An expected count, to a tenth unless ``scale`` (by default, itself) is in the thousands."""
    return f"{value:z,.{0 if abs(scale or value) >= 1_000 else 1}f}"


def percent(share: float, decimals: int = 0) -> str:
    """A share. One that is nearly none or nearly all is not rounded to 0% or 100%."""
    step = 10.0 ** -(decimals + 2)
    if 1e-12 < share < step / 2:
        return f"<{step:.{decimals}%}"
    if 1e-12 < 1 - share <= step / 2:
        return f">{1 - step:.{decimals}%}"
    return f"{share:z.{decimals}%}"


def estimate(value: float, std_error: float) -> str:
    """An amount with its standard error, or with the word that it has none."""
    return f"{money(value)} ({f'standard error {number(std_error, 2)}' if std_error else 'exact'})"


def counted(count: int, noun: str) -> str:
    """A count with its noun: 1 product, or 1,200 units."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _decimals(size: float, significant: int) -> int:
    return max(0, significant - 1 - math.floor(math.log10(size)))
