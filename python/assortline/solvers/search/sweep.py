"""The search of a long plan, one short stretch at a time, so that its cost grows only with its length."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from math import inf

from assortline.solvers.search.explorer import TRIES, Explorer
from assortline.solvers.search.ground import CROWDED, Draft, Scope, best_first
from assortline.solvers.search.moves import Moves

_STRETCH = 8
_MOST_TOGETHER = 160  # products in one climb
_MOST_THICKENED = 400
_MOST_CONTEXT = 16  # products on each side
# In tolerances. A retailer who allocates passes a shortage much farther along the line than shoppers do.
_CONTEXT = 2.5
_CONTROLLED_CONTEXT = 10.0
_CLOSE = 0.75  # a typical gap, below which many more products may pay


class Sweeper:
    """Improves long plans. The products around a stretch are scored with it, but stay as they are."""

    def __init__(self, explorer: Explorer, whole: Scope) -> None:
        self._explorer, self._samples, self._whole = explorer, explorer.samples, whole
        self._ground = explorer.ground
        self._context = _CONTROLLED_CONTEXT if explorer.controlled else _CONTEXT
        self._finished: set[tuple[object, ...]] = set()

    def relax(self, drafts: list[Draft]) -> list[Draft]:
        """Local optima with fractional stock, best first, for the drafts whose products the caps allow."""
        coarse, scored = self._samples.coarse, self._samples.coarse.score(drafts, self._whole)
        together = [draft for draft in scored if draft.size <= _MOST_TOGETHER]
        apart = [
            self._sweep(d, _MOST_TOGETHER // 4, 0, self._relaxed) for d in scored if d.size > _MOST_TOGETHER
        ]
        return best_first([*self._explorer.climb(together, self._whole), *coarse.score(apart, self._whole)])

    def settle(self, draft: Draft) -> Draft:
        """The draft in whole packs."""
        if self._ground.crowded(draft):
            size = draft.size if draft.size <= _MOST_TOGETHER else _MOST_TOGETHER // 4
            return self._better(self._sweep(draft, size, 0, self._settled))
        if draft.size <= _MOST_TOGETHER:
            # Only the whole plan can trade packs between distant products, as a cap calls for.
            tries = TRIES if self._ground.items and min(self._whole.caps) < inf else 0
            [draft] = self._samples.coarse.settle([draft], self._whole, self._samples.tolerance(draft), tries)
            return self._better(draft, self._sweep(draft, _STRETCH, 0, self._settled))
        return self._better(self._sweep(draft, _STRETCH, 0, self._settled))

    def thicken(self, draft: Draft) -> list[Draft]:
        """If its products are close, a settled draft with many more, which stretches would add slowly."""
        if self._ground.items is not None or draft.typical_gap > _CLOSE:
            return []
        thicker = Moves(self._ground, draft, self._whole).thickened()
        if not draft.size < thicker.size < min(self._whole.counts.stop, _MOST_THICKENED):
            return []
        starts = self._samples.coarse.score([thicker], self._whole)
        return [
            self.settle(start)
            for start in (starts if self._ground.crowded(thicker) else self.relax(starts)[:1])
        ]

    def rearrange(self, draft: Draft, shifted: bool) -> Draft:
        """The draft, in whole packs, with each stretch searched. ``shifted`` moves the stretches' ends."""
        return self._better(draft, self._sweep(draft, _STRETCH, _STRETCH // 2 * shifted, self._rearranged))

    def _relaxed(self, part: Draft, scope: Scope) -> list[Draft]:
        return self._samples.coarse.relax([part], scope, self._samples.tolerance(part))

    def _settled(self, part: Draft, scope: Scope) -> list[Draft]:
        fine, tolerance = self._samples.fine, self._samples.tolerance(part)
        if self._ground.crowded(part):
            return fine.settle(fine.relax([part], scope, 3 * tolerance) or [part], scope, 3 * tolerance, 0)
        tries = 0 if self._explorer.budget.expired() else TRIES
        return self._samples.coarse.settle([part], scope, tolerance, tries)

    def _rearranged(self, part: Draft, scope: Scope) -> list[Draft]:
        explorer, key = self._explorer, (*part.locations, *part.stock, scope)
        if key in self._finished or self._ground.crowded(part) or explorer.budget.expired():
            return []
        self._finished.add(key)
        # Controlled profit barely depends on the pattern of locations, only on how many there are.
        briefly = explorer.controlled and self._ground.items is None
        arrangements = explorer.arrange(explorer.climb([part], scope), scope, briefly)
        # A crowded catalogue has a great many arrangements that are nearly as good as each other.
        briefly |= part.typical_gap < CROWDED
        found = explorer.settle(arrangements, scope, briefly) if arrangements else []
        current = self._samples.fine.score([part], scope)
        return [
            new
            for new, old in zip(found, current, strict=False)
            if new.profit > old.profit + self._samples.tolerance(old)
        ]

    def _sweep(
        self, draft: Draft, size: int, offset: int, improve: Callable[[Draft, Scope], list[Draft]]
    ) -> Draft:
        swept, first = draft._replace(locations=list(draft.locations), stock=list(draft.stock)), 0
        while first < swept.size:
            last = first + (offset if offset and not first else size)
            last = swept.size if last + size // 3 >= swept.size else last
            part, scope = self._stretch(swept, first, last)
            for better in improve(part, scope)[:1]:
                replaced = slice(first - scope.before, last + scope.after)
                swept.locations[replaced], swept.stock[replaced] = better.locations, better.stock
                last += better.size - part.size
            first = last
        return swept

    def _stretch(self, draft: Draft, first: int, last: int) -> tuple[Draft, Scope]:
        """These products with their neighbours, and whatever the rest of the plan leaves of the limits."""
        sites, stock = draft.locations, draft.stock
        start = min(bisect_left(sites, sites[first] - self._context), max(first - 2, 0))
        end = max(bisect_right(sites, sites[last - 1] + self._context), min(last + 2, draft.size))
        start, end = max(start, first - _MOST_CONTEXT), min(end, last + _MOST_CONTEXT)
        low = (sites[start - 1] + sites[start]) / 2 if start else -inf
        high = (sites[end - 1] + sites[end]) / 2 if end < draft.size else inf

        others = Draft(sites[:first] + sites[last:], stock[:first] + stock[last:])
        (units, budget), counts = self._whole.caps, self._whole.counts
        caps = (
            units - sum(others.stock),
            budget - self._ground.spend(others) if budget < inf else inf,
        )
        allowed = range(max(counts.start - others.size, 0), counts.stop - others.size)
        part = Draft(
            sites[start:end], stock[start:end], draft.profit * (end - start) / draft.size, draft.prices
        )
        return part, Scope(first - start, end - last, caps, (low, high), allowed)

    def _better(self, *drafts: Draft) -> Draft:
        """The best as a whole: a stretch sees only its neighbours, so it can be misled."""
        return self._samples.fine.score(list(drafts), self._whole._replace(caps=(inf, inf)))[0]
