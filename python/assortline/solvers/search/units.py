"""Moves that keep a draft's whole units, and only share them out among other products."""

from collections.abc import Iterator
from itertools import pairwise

from assortline.solvers.search.ground import Draft, Scope
from assortline.solvers.search.moves import resample

_LEAST_GAP = 0.01


def regrouped(draft: Draft, scope: Scope) -> list[Draft]:
    """One product split in two, two or three merged into one fewer, or a unit passed along the line."""
    drafts = []
    for first, last, sites, units in _replacements(draft, scope.before, draft.size - scope.after):
        locations = [*draft.locations[:first], *sites, *draft.locations[last:]]
        allowed = len(locations) - scope.before - scope.after in scope.counts and min(units) >= 1
        if allowed and all(right - left > _LEAST_GAP for left, right in pairwise(locations)):
            drafts.append(Draft(locations, [*draft.stock[:first], *units, *draft.stock[last:]]))
    return drafts


def _replacements(draft: Draft, start: int, end: int) -> Iterator[tuple[int, int, list[float], list[float]]]:
    """Stretches of the draft, each with the locations and stock to put in its place."""
    sites, stock = draft.locations, draft.stock
    for j in range(start, end):
        room = [min(abs(sites[k] - sites[j]), 1.5) / 3 if 0 <= k < len(sites) else 0 for k in (j - 1, j + 1)]
        for halves in _halves(stock[j]):
            yield j, j + 1, [sites[j] - room[0], sites[j] + room[1]], halves
        if j + 1 < end and sites[j + 1] - sites[j] < 2:
            yield j, j + 2, [(sites[j] + sites[j + 1]) / 2], [stock[j] + stock[j + 1]]
        if j + 2 < end and sites[j + 2] - sites[j] < 3:
            for halves in _halves(sum(stock[j : j + 3])):
                yield j, j + 3, resample(sites[j : j + 3], 7)[1::4], halves
        for k in range(j + 1, min(j + 5, end)):
            for unit in (-1, 1):
                # The products move after the unit's shoppers, which may take them over a kink.
                nudge = 0.3 * unit * (sites[k] - sites[j]) / sum(stock[j : k + 1])
                moved = [site + nudge for site in sites[j : k + 1]]
                yield j, k + 1, moved, [stock[j] + unit, *stock[j + 1 : k], stock[k] - unit]


def _halves(units: float) -> list[list[float]]:
    return [[left, units - left] for left in sorted({units // 2, units - units // 2})]
