"""Other arrangements of products, near a given one but too far for a climb to reach."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import inf
from random import Random

import numpy as np

from assortline.solvers.search.ground import Draft, Ground, Scope

_TOUCHING = 2.001
_LEAST_GAP = 0.05
_MOST_ADDITIONS = 40


class Moves:
    """The rearrangements of one draft's free stretch."""

    def __init__(self, ground: Ground, draft: Draft, scope: Scope) -> None:
        self._ground, self._draft, self._scope = ground, draft, scope
        self._end = len(draft.locations) - scope.after
        self._line = draft.locations[scope.before : self._end]
        self._stock = dict(zip(draft.locations, draft.stock, strict=True))
        self._low = draft.locations[scope.before - 1] if scope.before else -inf
        self._high = draft.locations[self._end] if scope.after else inf
        self._required = ground.required.intersection(self._line)
        items = ground.items
        self._items = items and items[bisect_right(items, self._low) : bisect_left(items, self._high)]

    def neighbours(self) -> list[Draft]:
        """One product more, one fewer, or the same number placed differently."""
        lines = [*self._fewer(), *self._shifted(), *self._doubled_or_halved()]
        if len(self._line) + 1 in self._scope.counts:
            lines += self._more()
        if len(self._line) + 1 not in self._scope.counts or len(self._line) - 1 not in self._scope.counts:
            lines += self._exchanged()
        return self.drafts(lines)

    def resampled(self) -> list[Draft]:
        """One product more or fewer in a run, the rest making room or closing up."""
        return self.drafts([*self._resampled(1), *self._resampled(-1)])

    def resized(self, change: int) -> list[Draft]:
        """One product more, or one fewer."""
        return self.drafts(self._more() if change > 0 else self._fewer())

    def thickened(self) -> Draft:
        """The whole line's stock, shared among half as many products again where it has the units."""
        sites: list[float] = []
        stock: list[float] = []
        for first, last in self._runs():
            run = self._line[first:last]
            units = np.array([self._stock[site] for site in run])
            parts = np.minimum(units, 1.5)
            places = np.cumsum(parts) - parts / 2
            new = np.linspace(places[0], places[-1], int(parts.sum()))
            shares = np.interp(new, places, units / parts)
            sites += np.interp(new, places, run).tolist()
            stock += np.maximum(shares * units.sum() / shares.sum(), 1).tolist()
        return Draft(sites, stock, self._draft.profit, self._draft.prices)

    def kicks(self, count: int, random: Random) -> list[Draft]:
        """Random rearrangements."""
        lines, spots = [], self._spots() if count else []
        for _ in range(count):
            line, size = list(self._line), random.choice([0.15, 0.3, 0.6])
            for _ in range(random.choice([0, 0, 1, 1, 2]) if len(line) > 2 else 0):
                line.pop(random.randrange(len(line)))
            line += random.sample(spots, min(random.choice([0, 0, 1, 1, 2]), len(spots)))
            line.sort()
            first, last = sorted(random.randint(0, len(line)) for _ in range(2))
            shift = random.gauss(0, size)
            line[first:last] = [site + shift + random.gauss(0, size) for site in line[first:last]]
            lines.append(line)
        return self.drafts(lines)

    def drafts(self, lines: Iterable[list[float]]) -> list[Draft]:
        """The draft with each line in place of its free stretch, as far as the range and the scope allow."""
        draft, scope, drafts = self._draft, self._scope, []
        for line in dict.fromkeys(map(self._allowed, lines)):
            if line and len(line) in scope.counts and list(line) != self._line:
                locations = [*draft.locations[: scope.before], *line, *draft.locations[self._end :]]
                stock = [*draft.stock[: scope.before], *self._kept_stock(line), *draft.stock[self._end :]]
                drafts.append(Draft(locations, stock))
        return drafts

    def _allowed(self, line: list[float]) -> tuple[float, ...]:
        if self._items is not None:
            return tuple(sorted(self._required.union(map(self._nearest_item, line)))) if self._items else ()
        kept = [self._low]
        for site in sorted(line):
            if site >= kept[-1] + _LEAST_GAP and site <= self._high - _LEAST_GAP:
                kept.append(site)
        return tuple(kept[1:])

    def _nearest_item(self, site: float) -> float:
        items: list[float] = self._items or [site]
        at = min(bisect_left(items, site), len(items) - 1)
        return items[at - 1] if at and site - items[at - 1] < items[at] - site else items[at]

    def _kept_stock(self, line: tuple[float, ...]) -> list[float]:
        """A product keeps its stock if it and both its neighbours are as they were."""
        old, new = [self._low, *self._line, self._high], [self._low, *line, self._high]
        unchanged = set(zip(old, old[1:], old[2:], strict=False))
        return [
            self._stock[trio[1]] if trio in unchanged else 0.0
            for trio in zip(new, new[1:], new[2:], strict=False)
        ]

    def _runs(self) -> Iterator[tuple[int, int]]:
        """The stretches of products whose windows touch."""
        line = self._line
        breaks = [j for j in range(1, len(line)) if line[j] - line[j - 1] > _TOUCHING]
        return pairwise([0, *breaks, len(line)] if line else [])

    def _spots(self) -> list[float]:
        """Where one more product might go."""
        if self._items is not None:
            free = [item for item in self._items if item not in self._stock]
            return free[:: len(free) // _MOST_ADDITIONS + 1]
        spots = []
        for left, right in pairwise([self._low, *self._line, self._high]):
            if right - left <= _TOUCHING:
                spots.append((left + right) / 2)
                continue
            for start, end in self._ground.regions:
                first, last = max(start, left + 0.3), min(end, right - 0.3)
                if first <= last:
                    inside = spaced(first, last, min(int((last - first) / 1.2) + 2, 6))
                    spots += inside if last - first > 0.6 else [(first + last) / 2]
        return spots[:: len(spots) // _MOST_ADDITIONS + 1]

    def _more(self) -> Iterator[list[float]]:
        line = self._line
        yield from ([*line, spot] for spot in self._spots())
        for j, site in enumerate(line):
            halves = self._beside(site) if self._items else [site - 0.45, site + 0.45]
            yield [*line[:j], *halves, *line[j + 1 :]]
        yield from self._resampled(1)

    def _fewer(self) -> Iterator[list[float]]:
        line = self._line
        for j in range(len(line)):
            yield line[:j] + line[j + 1 :]
            if j and line[j] - line[j - 1] <= _TOUCHING:
                yield [*line[: j - 1], (line[j - 1] + line[j]) / 2, *line[j + 1 :]]
        yield from self._resampled(-1)

    def _resampled(self, change: int) -> Iterator[list[float]]:
        line = self._line
        for first, last in self._runs():
            if last - first > 2:
                yield [*line[:first], *resample(line[first:last], last - first + change), *line[last:]]

    def _doubled_or_halved(self) -> Iterator[list[float]]:
        """Touching windows are one strong pattern; the same with a product over each joint is another."""
        line, size = self._line, len(self._line)
        bounded = [site for site in (self._low, *line, self._high) if abs(site) < inf]
        joints = [(left + right) / 2 for left, right in pairwise(bounded) if 1.5 < right - left <= _TOUCHING]
        if size > 3 and len(joints) > 1:
            half = len(joints) // 2
            yield from ([*line, *added] for added in (joints, joints[:half], joints[half:]))
        if size > 5 and line[-1] - line[0] < 1.3 * size:
            yield from (line[::2], line[1::2])

    def _shifted(self) -> Iterator[list[float]]:
        line = self._line
        for first, last in self._runs():
            run = line[first:last]
            options = [[run[0] + run[-1] - site for site in run]] if len(run) > 2 else []
            if self._items:
                options += [list(side) for side in zip(*map(self._beside, run), strict=True)]
            else:
                options += [[site + shift for site in run] for shift in (-0.7, 0.7)]
            yield from ([*line[:first], *option, *line[last:]] for option in options)
        for j, site in enumerate(line):
            if self._items:
                others = self._beside(site)
            elif 0 < j < len(line) - 1:
                # Swapping two unequal gaps moves a crowded spot along the line.
                others = [other for other in [line[j - 1] + line[j + 1] - site] if abs(other - site) > 0.1]
            else:
                others = []
            yield from ([*line[:j], other, *line[j + 1 :]] for other in others)

    def _exchanged(self) -> Iterator[list[float]]:
        optional = [site for site in self._line if site not in self._required]
        for weakest in sorted(optional, key=self._stock.__getitem__)[:3]:
            rest = [site for site in self._line if site != weakest]
            yield from ([*rest, spot] for spot in self._spots())

    def _beside(self, item: float) -> list[float]:
        items = self._items or [item]
        at = bisect_left(items, item)
        return [items[max(at - 1, 0)], items[min(at + 1, len(items) - 1)]]


def spaced(first: float, last: float, count: int) -> list[float]:
    """Evenly spaced locations, both ends included; one alone goes in the middle."""
    return resample([first, last], count)


def resample(line: list[float], count: int) -> list[float]:
    """Another number of locations with the same ends and the same pattern of crowding."""
    padded, last = [*line, line[-1]], len(line) - 1
    places = (last * (number / (count - 1) if count > 1 else 0.5) for number in range(count))
    return [padded[int(at)] + at % 1 * (padded[int(at) + 1] - padded[int(at)]) for at in places]
