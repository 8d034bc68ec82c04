"""The search of a long plan, one short stretch at a time, so that its cost grows only with its length."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from assortline.solvers.search.explorer import Explorer
from assortline.solvers.search.ground import Draft, Scope

STRETCH = 8
MOST_TOGETHER = 160  # products in one climb
_CONTEXT = 3.0  # tolerances


class Sweeper:
    """Improves long plans. The products around a stretch are scored with it, but stay as they are."""

    def __init__(self, explorer: Explorer, whole: Scope) -> None:
        self._explorer, self._whole = explorer, whole
        self._finished: set[tuple[object, ...]] = set()

    def relax(self, draft: Draft) -> Draft | None:
        """A local optimum with fractional stock, if the caps allow the draft's products."""
        coarse = self._explorer.coarse
        for scored in coarse.score([draft], self._whole):
            if len(draft.locations) <= MOST_TOGETHER:
                return coarse.relax([scored], self._whole, self._explorer.tolerance(scored) / 4)[0]
            return self._sweep(scored, MOST_TOGETHER // 4, 0, self._relaxed)
        return None

    def settle(self, draft: Draft) -> Draft:
        """The draft in whole packs."""
        explorer = self._explorer
        if len(draft.locations) <= MOST_TOGETHER:
            # Only the whole plan can trade packs between distant products, as a cap calls for.
            tries = 3 if explorer.ground.items is not None and min(self._whole.caps) < float("inf") else 0
            draft = explorer.coarse.settle([draft], self._whole, explorer.tolerance(draft), tries)[0]
        return self._sweep(draft, STRETCH, 0, self._settled)

    def rearrange(self, draft: Draft, offset: int) -> Draft:
        """The draft, in whole packs, with each stretch searched in turn."""
        return self._sweep(draft, STRETCH, offset, self._rearranged)

    def _relaxed(self, part: Draft, scope: Scope) -> list[Draft]:
        return self._explorer.coarse.relax([part], scope, self._explorer.tolerance(part))

    def _settled(self, part: Draft, scope: Scope) -> list[Draft]:
        return self._explorer.coarse.settle([part], scope, self._explorer.tolerance(part), 3)

    def _rearranged(self, part: Draft, scope: Scope) -> list[Draft]:
        explorer, key = self._explorer, (*part.locations, *part.stock, scope)
        if key in self._finished or explorer.budget.expired():
            return []
        current = explorer.fine.score([part], scope)
        arrangements = explorer.arrange([part], scope)
        if not current or not arrangements:
            return []
        best = explorer.settle(arrangements, scope)[0]
        if best.profit > current[0].profit + explorer.tolerance(best):
            return [best]
        self._finished.add(key)
        return []

    def _sweep(
        self, draft: Draft, size: int, offset: int, improve: Callable[[Draft, Scope], list[Draft]]
    ) -> Draft:
        ground, whole = self._explorer.ground, self._whole
        locations, stock, first = list(draft.locations), list(draft.stock), 0
        while first < len(locations):
            last = (
                first
                + size
                + (offset if first == 0 else 0)
                - (size if first == 0 and offset > size / 3 else 0)
            )
            last = len(locations) if last + size // 3 >= len(locations) else last
            start = min(bisect_left(locations, locations[first] - _CONTEXT), max(first - 2, 0))
            end = max(bisect_right(locations, locations[last - 1] + _CONTEXT), min(last + 2, len(locations)))
            other_sites, other_stock = locations[:first] + locations[last:], stock[:first] + stock[last:]
            spent = ground.spend(other_sites, other_stock) if whole.caps[1] < float("inf") else 0.0
            caps = (whole.caps[0] - sum(other_stock), whole.caps[1] - spent)
            counts = range(whole.counts.start - len(other_sites), whole.counts.stop - len(other_sites))
            scope = Scope(
                first - start, end - last, caps, range(max(counts.start, 0), min(counts.stop, 4 * size))
            )
            part = Draft(
                locations[start:end],
                stock[start:end],
                draft.profit * (end - start) / len(locations),
                draft.prices,
            )
            for better in improve(part, scope)[:1]:
                locations[start:end], stock[start:end] = better.locations, better.stock
                last += len(better.locations) - (end - start)
            first = last
        return self._explorer.fine.score(
            [draft._replace(locations=locations, stock=stock)], whole._replace(caps=(float("inf"),) * 2)
        )[0]
