"""The search of a short plan, or of a short stretch of a long one.

Fractional stock on few points is cheap, and bounds what whole packs can earn from the same arrangement. So
arrangements are found that way, and only those that could win are climbed again on more points and rounded.
"""

from collections.abc import Iterable
from math import inf, sqrt
from random import Random

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.ground import Draft, Ground, Scope, best_first
from assortline.solvers.search.moves import Moves
from assortline.solvers.search.samples import Samples
from assortline.solvers.search.units import regrouped

TRIES = 3  # trades of packs, in each round of settling
_MOST_EXPANSIONS = 30
_BRIEF_EXPANSIONS = 3
_MOST_CLIMBED = 5  # to full precision, from each expansion
_MOST_SETTLED = 8
_MOST_REGROUPINGS = 4
_KICKS = 12
_FEW = 5  # products
_LUMPY = 5e-4  # rounding loss, as a share of profit, from which whole units get moves of their own


class Explorer:
    """One round of search. Rounds after the first see other seasons and make random moves too."""

    def __init__(self, ground: Ground, controlled: bool, budget: Budget, seed: int, round_: int) -> None:
        self.ground, self.controlled, self.budget = ground, controlled, budget
        self.random = Random(f"{seed} {round_}")
        self.samples = Samples(ground, controlled, self.random.getrandbits(63) if round_ else None)
        self._kicks = _KICKS if round_ else 0

    def climb(self, starts: list[Draft], scope: Scope, rival: Draft | None = None) -> list[Draft]:
        """Distinct local optima with fractional stock, best first. Poor ones are left rough."""
        samples = self.samples
        guide = [rival] if rival else samples.coarse.score(starts, scope)
        if not guide:
            return []
        tolerance, floor = samples.tolerance(guide[0]), rival.profit - self._doubt(rival) if rival else -inf
        rough = self._distinct(samples.coarse.relax(starts, scope, 8 * tolerance, floor))
        if not rough:
            return []
        floor = max(floor, rough[0].profit - self._doubt(rough[0]))
        likely = [draft for draft in _leaders_first(rough) if draft.profit > floor][:_MOST_CLIMBED]
        return self._distinct([*rough, *samples.coarse.relax(likely, scope, tolerance)])

    def arrange(self, found: list[Draft], scope: Scope, briefly: bool = False) -> list[Draft]:
        """These local optima, and those that moves from the best of them lead to, best first."""
        # For each size, the profit of the last draft whose neighbours were tried.
        expanded: dict[int, float] = {}
        most = _BRIEF_EXPANSIONS if briefly else _MOST_EXPANSIONS
        for _ in range(most if found and self.budget.thorough else 0):
            top = found[0]
            again, floor = 10 * self.samples.tolerance(top), top.profit - self._doubt(top) / 2
            waiting = (
                d for d in _leaders(found) if d.profit > max(expanded.get(d.size, -inf) + again, floor)
            )
            if (draft := next(waiting, None)) is None or self.budget.expired():
                break
            expanded[draft.size], moves = draft.profit, Moves(self.ground, draft, scope)
            widely = draft is top and not briefly and (self._kicks > 0 or not self.ground.crowded(top))
            # A draft with many products has many neighbours, so it first finds its size by the cheap moves.
            if not widely or (draft.size > _FEW and self.ground.items is None and not self.controlled):
                found = self._distinct([*found, *self.climb(moves.resampled(), scope, top)])
            if widely and found[0].size == top.size:
                starts = moves.neighbours() + moves.kicks(self._kicks, self.random)
                found = self._distinct([*found, *self.climb(starts, scope, top)])
        return found

    def settle(self, arrangements: list[Draft], scope: Scope, briefly: bool = False) -> list[Draft]:
        """The arrangements that could win, in whole packs and on the fine terrain, best first."""
        samples, top, catalogue = self.samples, arrangements[0], self.ground.items is not None
        tolerance, most = samples.tolerance(top), 2 if briefly else _MOST_SETTLED * (8 if catalogue else 1)
        # Noise flatters plans with more products, so the best of each size goes first.
        waiting, margin = _leaders_first(arrangements), samples.coarse_noise(top)
        # Where a unit is too small to matter, trading units would only be slow.
        tries = TRIES if catalogue or self._rounding_loss(top) > tolerance / 2 else 0
        if not samples.exact:
            near = [draft for draft in waiting if draft.profit > top.profit - self._doubt(top)][:most]
            # Coarse packs or a tight cap can cost far more than rounding, and then any arrangement may win.
            others = [draft for draft in waiting if catalogue and draft not in near]
            waiting, margin = (
                self._distinct(samples.fine.relax(near, scope, tolerance)) + others,
                samples.fine_noise(top),
            )

        settled: list[Draft] = []
        while waiting and len(settled) < most and not (settled and self.budget.expired()):
            settled = best_first([*settled, *samples.fine.settle(waiting[:2], scope, tolerance, tries)])
            waiting = [
                draft for draft in waiting[2:] if not settled or draft.profit > settled[0].profit - margin
            ]
        if settled and tries and not catalogue and not briefly and self.budget.thorough:
            settled = self._regroup(settled, scope, tolerance)
        floor = settled[0].profit - samples.fine_noise(top) if settled else inf
        return [draft for draft in self._distinct(settled)[:4] if draft.profit >= floor]

    def _regroup(self, settled: list[Draft], scope: Scope, tolerance: float) -> list[Draft]:
        """With a few units a product, whole stock has optima that lie near no fractional one."""
        samples = self.samples
        for _ in range(_MOST_REGROUPINGS):
            best, loss = settled[0], self._rounding_loss(settled[0])
            if loss < _LUMPY * best.profit or self.budget.expired():
                break
            quick = samples.fine if samples.exact else samples.coarse
            trials = quick.settle([best, *regrouped(best, scope)], scope, 3 * tolerance, 0)
            known = [draft.stock for draft in settled]
            likely = [d for d in trials if d.stock not in known and d.profit > trials[0].profit - loss]
            if not samples.exact:
                likely = samples.fine.settle(self._distinct(likely)[:6], scope, tolerance, 0)
            settled = best_first([*settled, *samples.fine.settle(likely[:2], scope, tolerance, TRIES)])
            if settled[0].profit < best.profit + tolerance:
                break
        return settled

    def _doubt(self, draft: Draft) -> float:
        """How far below this draft another may seem, and still be better once both are settled."""
        return self.samples.coarse_noise(draft) + self._rounding_loss(draft)

    def _rounding_loss(self, draft: Draft) -> float:
        """A generous guess at what whole packs cost, against fractional stock."""
        # Products that can move make up for most of it.
        pack, scale = self.ground.largest_pack, 0.05 if self.ground.items else 0.008
        return scale * pack * sum(min(pack / sqrt(units), 3) for units in draft.stock)

    def _distinct(self, drafts: Iterable[Draft]) -> list[Draft]:
        """The best of each arrangement, best first."""
        distinct: dict[tuple[float, ...], Draft] = {}
        for draft in best_first(drafts):
            # The offset keeps round locations, which are common, away from the edges of the cells.
            cells = draft.locations if self.ground.items else [round(10 * x + 0.137) for x in draft.locations]
            distinct.setdefault(tuple(cells), draft)
        return list(distinct.values())


def _leaders(ranked: list[Draft]) -> list[Draft]:
    """The best draft of each size, best first."""
    leaders: dict[int, Draft] = {}
    for draft in ranked:
        leaders.setdefault(draft.size, draft)
    return list(leaders.values())


def _leaders_first(ranked: list[Draft]) -> list[Draft]:
    leaders = set(map(id, _leaders(ranked)))
    return sorted(ranked, key=lambda draft: id(draft) not in leaders)
