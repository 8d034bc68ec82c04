"""The search of a short plan, or of a short stretch of a long one.

Fractional stock on few points is cheap, and bounds what whole packs can earn from the same arrangement. So
arrangements are found that way, and only those that could win are rounded and then compared on more points.
"""

from math import inf, log2, sqrt
from random import Random

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.ground import Draft, Ground, Scope
from assortline.solvers.search.moves import Moves

_MOST_EXACT = 500
_C = 0.5
_CC = 4.0
_LEAST = 128
_MOST = 512
_FINE = 8
_MARGIN = 8
_MOST_EXPANSIONS = 30
_MOST_SETTLED = 8
_MOST_FINALISTS = 4
_PATIENCE = 1
_KICKS = 0
_NOISE = 1.0
_TOL = 1.0
_TOLN = 0.003
_AGAIN = 10
_WIDE = 0.5
_SIG = 10
_REGROUP = 4
_LUMPY = 0.002
_RG = 2
_LOOSE = 8
_TIGHT = 5
_FT = 1.0
_TRIES = 3


class Explorer:
    """One round of search. Later rounds see other seasons and make random moves too."""

    def __init__(self, ground: Ground, controlled: bool, budget: Budget, seed: int, round_: int) -> None:
        self.ground, self.budget = ground, budget
        self.random = Random(f"{seed} {round_}")
        points = _coarse_points(ground, controlled)
        sample = self.random.getrandbits(63) if round_ else None
        self.coarse = ground.terrain(controlled, points, sample)
        self.exact = controlled and not ground.cv and ground.peak_demand <= _MOST_EXACT
        finer = 1 if self.exact else _FINE
        self.fine = ground.terrain(controlled, finer * points, sample, self.exact)
        self._noise = _NOISE * (0.005 if controlled else 0.002) * (256 / points) ** 0.85
        self._kicks = 12 if round_ else _KICKS
        self._patience = 0 if budget.effort < 0.5 else 2 if round_ else _PATIENCE

    def noise(self, draft: Draft) -> float:
        """About three standard errors of a coarse profit."""
        return self._noise * sum(sqrt(units + (0.2 * self.ground.cv * units) ** 2) for units in draft.stock)

    def tolerance(self, draft: Draft) -> float:
        """A gain not worth another step."""
        return _TOL * (1e-5 * abs(draft.profit) + _TOLN * self.noise(draft))

    def arrange(self, starts: list[Draft], scope: Scope, exhaustive: bool = False) -> list[Draft]:
        """Distinct local optima with fractional stock, best first, from the starts and from moves on the best."""
        scored = self.coarse.score(starts, scope)
        if not scored:
            return []
        tolerance = self.tolerance(scored[0])
        found: dict[tuple[float, ...], Draft] = {}
        # For each size, the profit of the last draft whose neighbours were tried.
        expanded: dict[int, float] = {}
        batch, floor = scored, -inf
        for _ in range(_MOST_EXPANSIONS):
            sketches = self._distinct(self.coarse.relax(batch, scope, _LOOSE * tolerance, floor))
            best = max(
                found.values(), default=sketches[0] if sketches else scored[0], key=lambda draft: draft.profit
            ).profit
            likely = [
                draft
                for draft in _leaders_first(sketches)
                if draft.profit > best - self.noise(draft) - self._rounding_loss(draft)
            ]
            for draft in [*sketches, *self.coarse.relax(likely[:_TIGHT], scope, tolerance)]:
                key = self._signature(draft)
                if key not in found or draft.profit > found[key].profit:
                    found[key] = draft
            ranked = sorted(found.values(), key=lambda draft: -draft.profit)
            tolerance, doubt = (
                self.tolerance(ranked[0]),
                self.noise(ranked[0]) + self._rounding_loss(ranked[0]),
            )
            floor = ranked[0].profit - doubt
            waiting = [
                draft
                for draft in _leaders(ranked)
                if draft.profit
                > max(
                    expanded.get(len(draft.locations), -inf) + _AGAIN * tolerance,
                    ranked[0].profit - _WIDE * doubt,
                )
            ]
            if exhaustive or not self._patience or not waiting or self.budget.expired():
                break
            expanded[len(waiting[0].locations)] = waiting[0].profit
            moves = Moves(self.ground, waiting[0], scope)
            batch = (moves.neighbours() if waiting[0] is ranked[0] else moves.resampled()) + (
                moves.kicks(self._kicks, self.random) if self._kicks else []
            )
        return ranked

    def settle(self, arrangements: list[Draft], scope: Scope) -> list[Draft]:
        """The arrangements that could win, in whole packs and on more points, best first."""
        top = arrangements[0]
        noise, tolerance, rounding = self.noise(top), _FT * self.tolerance(top), self._rounding_loss(top)
        most = _MOST_SETTLED if self.ground.items is None else 8 * _MOST_SETTLED
        # Noise flatters plans with more products, so the best of each size goes first.
        waiting = _leaders_first(arrangements)
        # Where a unit is too small to matter, trading units would only be slow.
        tries = _TRIES if rounding > 2 * tolerance or self.ground.items is not None else 0
        margin = noise if self.exact else noise / _MARGIN
        if not self.exact:
            near = [draft for draft in waiting if draft.profit > top.profit - noise - rounding][:most]
            waiting = self._distinct(self.fine.relax(near, scope, tolerance)) + waiting[len(near) :] * (
                self.ground.items is not None
            )
        settled: list[Draft] = []
        while len(settled) < most:
            best = max((draft.profit for draft in settled), default=-inf)
            waiting = [draft for draft in waiting if draft.profit > best - margin]
            if not waiting or (settled and self.budget.expired()):
                break
            settled += self.fine.settle(waiting[:2], scope, tolerance, tries)
            waiting = waiting[2:]
        settled.sort(key=lambda draft: -draft.profit)
        # With a few units a product, whole stock has optima that lie near no fractional one.
        for _ in range(_REGROUP if tries and self.ground.items is None and self._patience else 0):
            best = settled[0]
            if self._rounding_loss(best) < _LUMPY * best.profit or self.budget.expired():
                break
            quick = self.fine if self.exact else self.coarse
            trials = quick.settle(
                [best, *Moves(self.ground, best, scope).regrouped()], scope, 3 * tolerance, 0
            )
            hopeful = [
                draft
                for draft in trials
                if draft.stock != best.stock and draft.profit > trials[0].profit - rounding / 4
            ]
            settled += self.fine.settle(hopeful[:_RG], scope, tolerance, tries)
            settled.sort(key=lambda draft: -draft.profit)
            if settled[0].profit < best.profit + tolerance:
                break
        settled = self._distinct(settled)
        return [
            draft
            for draft in settled[:_MOST_FINALISTS]
            if draft.profit >= settled[0].profit - (0 if self.exact else margin)
        ]

    def _distinct(self, ranked: list[Draft]) -> list[Draft]:
        distinct: dict[tuple[float, ...], Draft] = {}
        for draft in ranked:
            distinct.setdefault(self._signature(draft), draft)
        return list(distinct.values())

    def _rounding_loss(self, draft: Draft) -> float:
        """A generous guess at what whole units cost, against fractional stock."""
        return 0.03 * sum(1 / sqrt(units) for units in draft.stock)

    def _signature(self, draft: Draft) -> tuple[float, ...]:
        if self.ground.items is not None:
            return tuple(draft.locations)
        return tuple([round(_SIG * site + 0.137) for site in draft.locations])


def _coarse_points(ground: Ground, controlled: bool) -> int:
    """Enough points that a product cannot earn its fixed cost by fitting their noise."""
    demand = ground.peak_demand / 2
    spread = sqrt(demand + (0.2 * ground.cv * demand) ** 2)
    negligible = 5e-5 * demand * ground.fractile + 0.002
    # A thin or a fat margin puts the best stock in a tail of demand, which few points would miss.
    tail = max(0.15 / max(min(ground.fractile, 1 - ground.fractile), 0.01), 1)
    crowd = min(sum(last - first + 2 for first, last in ground.regions), 7) / 4
    wanted = max(
        _C * crowd**2 * spread / (ground.least_fixed_cost + negligible), _LEAST * tail * max(crowd, 1)
    )
    return min(1 << round(log2(wanted)), _MOST) * (int(_CC) if controlled else 1)


def _leaders(ranked: list[Draft]) -> list[Draft]:
    """The best draft of each size, best first."""
    leaders: dict[int, Draft] = {}
    for draft in ranked:
        leaders.setdefault(len(draft.locations), draft)
    return list(leaders.values())


def _leaders_first(ranked: list[Draft]) -> list[Draft]:
    leaders = set(map(id, _leaders(ranked)))
    return sorted(ranked, key=lambda draft: id(draft) not in leaders)
