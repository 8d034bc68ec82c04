"""The search of a short plan, or of a short stretch of a long one.

Fractional stock on few points is cheap, and bounds what whole packs can earn from the same arrangement. So
arrangements are found that way, and only those that could win are rounded and then compared on more points.
"""

from math import inf, sqrt
from random import Random

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.ground import Draft, Ground, Scope
from assortline.solvers.search.moves import Moves

_COARSE_POINTS = 256
_FINE_POINTS = 2048
_MOST_EXPANSIONS = 30
_MOST_SETTLED = 10
_MOST_FINALISTS = 5
_PATIENCE = 1
_KICKS = 0
_NOISE = 1.0
_TOL = 1.0
_TRIES = 3


class Explorer:
    """One round of search. Later rounds see other seasons and make random moves too."""

    def __init__(self, ground: Ground, controlled: bool, budget: Budget, seed: int, round_: int) -> None:
        self.ground, self.budget = ground, budget
        self.random = Random(f"{seed} {round_}")
        # A thin or a fat margin puts the best stock in a tail of demand, which few points would miss.
        boost = (1 if ground.rarer_tail > 0.1 else 2 if ground.rarer_tail > 0.03 else 4) * (
            2 if ground.cv else 1
        )
        sample = self.random.getrandbits(63) if round_ else 0
        self.coarse = ground.terrain(controlled, _COARSE_POINTS * boost, sample)
        self.fine = ground.terrain(controlled, _FINE_POINTS * boost, sample)
        self._noise = _NOISE * (0.005 if controlled else 0.003) / boost
        self._kicks = 12 if round_ else _KICKS
        self._patience = 0 if budget.effort < 0.5 else 2 if round_ else _PATIENCE

    def noise(self, draft: Draft) -> float:
        """About three standard errors of a coarse profit."""
        return self._noise * sum(sqrt(units + (0.2 * self.ground.cv * units) ** 2) for units in draft.stock)

    def tolerance(self, draft: Draft) -> float:
        """A gain not worth another step."""
        return _TOL * min(self.noise(draft) / 40 + 1e-6 * abs(draft.profit), 1e-4 * abs(draft.profit) + 1e-5)

    def arrange(self, starts: list[Draft], scope: Scope, exhaustive: bool = False) -> list[Draft]:
        """Distinct local optima with fractional stock, best first, from the starts and from moves on the best."""
        scored = self.coarse.score(starts, scope)
        if not scored:
            return []
        tolerance = self.tolerance(scored[0])
        found: dict[tuple[float, ...], Draft] = {}
        expanded: set[tuple[float, ...]] = set()
        batch, best, floor, misses = scored, -inf, -inf, 0
        for _ in range(_MOST_EXPANSIONS):
            for draft in self.coarse.relax(batch, scope, tolerance, floor):
                key = self._signature(draft)
                if key not in found or draft.profit > found[key].profit:
                    found[key] = draft
            top = max(found.values(), key=lambda draft: draft.profit)
            misses = 0 if top.profit > best + 10 * tolerance else misses + 1
            best, tolerance = top.profit, self.tolerance(top)
            floor = -inf if exhaustive else best - self.noise(top) - self._rounding_loss(top)
            waiting = [key for key, draft in found.items() if key not in expanded and draft.profit > floor]
            if exhaustive or misses >= self._patience or not waiting or self.budget.expired():
                break
            key = max(waiting, key=lambda key: found[key].profit)
            expanded.add(key)
            moves = Moves(self.ground, found[key], scope)
            batch = moves.neighbours() + (moves.kicks(self._kicks, self.random) if self._kicks else [])
        return sorted(found.values(), key=lambda draft: -draft.profit)

    def settle(self, arrangements: list[Draft], scope: Scope) -> list[Draft]:
        """The arrangements that could win, in whole packs, best first."""
        noise, tolerance = self.noise(arrangements[0]), self.tolerance(arrangements[0])
        most = _MOST_SETTLED if self.ground.items is None else 4 * _MOST_SETTLED
        settled: list[Draft] = []
        for first in range(0, most, 2):
            best = max((draft.profit for draft in settled), default=-inf)
            batch = [draft for draft in arrangements[first : first + 2] if draft.profit > best - noise]
            if not batch or (settled and self.budget.expired()):
                break
            settled += self.coarse.settle(batch, scope, tolerance, _TRIES)
        return self._contenders(settled, noise, _MOST_FINALISTS)

    def polish(self, settled: list[Draft], scope: Scope) -> list[Draft]:
        """The drafts that could still win after another look on more points, best first."""
        noise, tolerance = self.noise(settled[0]), self.tolerance(settled[0]) / 2
        if self._rounding_loss(settled[0]) < 5 * tolerance:
            # Trading single units would be slow to get anywhere.
            return self._contenders(
                self.fine.settle(self.fine.relax(settled, scope, tolerance), scope, tolerance, 0),
                noise / 5,
                3,
            )
        rescored = self._contenders(self.fine.settle(settled, scope, tolerance, 0), noise / 2, 3)
        return self._contenders(self.fine.settle(rescored, scope, tolerance, _TRIES), noise / 5, 3)

    def _rounding_loss(self, draft: Draft) -> float:
        """A generous guess at what whole units cost, against fractional stock."""
        return 0.03 * sum(1 / sqrt(units) for units in draft.stock)

    def _contenders(self, drafts: list[Draft], margin: float, most: int) -> list[Draft]:
        distinct: dict[tuple[float, ...], Draft] = {}
        for draft in sorted(drafts, key=lambda draft: -draft.profit):
            distinct.setdefault(
                (*self._signature(draft), *(round(8 * sqrt(units)) for units in draft.stock)), draft
            )
        ranked = list(distinct.values())
        return [draft for draft in ranked[:most] if draft.profit >= ranked[0].profit - margin]

    def _signature(self, draft: Draft) -> tuple[float, ...]:
        if self.ground.items is not None:
            return tuple(draft.locations)
        return tuple([round(5 * site + 0.137) for site in draft.locations])
