"""The whole search: one systematic round, and a randomised one for each further unit of effort."""

from collections.abc import Callable
from math import ceil, inf, log2

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.explorer import Explorer
from assortline.solvers.search.ground import Draft, Ground, Scope, best_first
from assortline.solvers.search.starts import sized_starts, standard_starts, tries_every_subset
from assortline.solvers.search.sweep import Sweeper

SHORT = 14  # products; a longer plan is searched a stretch at a time
_JUDGING_POINTS = 8192
_MOST_PASSES = 5
_WORTH_A_PASS = 5e-5  # of the profit
_WORTH_THICKENING = 2e-4


class Search:
    """Maximises profit under dynamic or controlled substitution."""

    def __init__(self, ground: Ground, controlled: bool, budget: Budget, seed: int) -> None:
        self._ground, self._controlled, self._budget, self._seed = ground, controlled, budget, seed
        self.first_round = Explorer(ground, controlled, budget, seed, 0)

    def run(self, known: list[Draft], scope: Scope, report: Callable[[float, float], None]) -> list[Draft]:
        """The best drafts found, best first. ``report`` hears the share done and the best profit."""
        leaders = self._round(self.first_round, [*known, *standard_starts(self._ground, scope, known)], scope)
        rounds = ceil(self._budget.effort)
        for number in range(1, rounds):
            if not leaders or self._budget.expired():
                break
            report(number / rounds, leaders[0].profit)
            explorer = Explorer(self._ground, self._controlled, self._budget, self._seed, number)
            starts = leaders[:1]
            if number % 2 == 0:
                count = max(round(leaders[0].size * explorer.random.uniform(0.7, 1.4)), 1)
                starts = sized_starts(self._ground, scope, count, explorer.random)
            leaders = self._judge([leaders[0], *self._round(explorer, starts, scope)], scope)
        return leaders

    def _round(self, explorer: Explorer, starts: list[Draft], scope: Scope) -> list[Draft]:
        starts = [start for start in starts if start.size and start.size in scope.counts]
        sweeper = Sweeper(explorer, scope)
        found = explorer.climb([start for start in starts if start.size <= SHORT], scope)
        found = best_first([*found, *sweeper.relax([start for start in starts if start.size > SHORT])])
        if not found:
            return []
        if found[0].size > SHORT:
            return [self._sweep(sweeper, found, scope)]
        found = [draft for draft in found if draft.size <= SHORT]
        finalists = explorer.settle(
            found if tries_every_subset(self._ground) else explorer.arrange(found, scope), scope
        )
        return self._judge(finalists, scope) if len(finalists) > 1 and not self._controlled else finalists

    def _sweep(self, sweeper: Sweeper, relaxed: list[Draft], scope: Scope) -> Draft:
        best = best_first(map(sweeper.settle, relaxed[:2]))[0]
        for number in range(_MOST_PASSES if self._budget.thorough else 0):
            best = self._thicken(sweeper, best, scope)
            before, best = best.profit, sweeper.rearrange(best, shifted=number % 2 == 1)
            if best.profit < before + _WORTH_A_PASS * abs(before) or self._budget.expired():
                break
            # Stretches cannot shift a long run together, nor pass a cap's allowance far along the line.
            best = best_first([best, *map(sweeper.settle, sweeper.relax([best])[:1])])[0]
        return best

    def _thicken(self, sweeper: Sweeper, best: Draft, scope: Scope) -> Draft:
        while not self._budget.expired() and (thicker := sweeper.thicken(best)):
            # More products fit more of the fine terrain's noise, so it cannot choose between them.
            profits = {draft.size: draft.profit for draft in self._judge([best, *thicker], scope)}
            before, after = (profits.get(draft.size, -inf) for draft in (best, *thicker))
            best = thicker[0] if after > before else best
            if not after > before + _WORTH_THICKENING * abs(before):
                break
        return best

    def _judge(self, drafts: list[Draft], scope: Scope) -> list[Draft]:
        """The drafts ranked on more points than any was fitted to."""
        points = _JUDGING_POINTS << min(ceil(log2(max(self._budget.effort, 1))), 3)
        return self._ground.terrain(self._controlled, points, 1, self.first_round.samples.exact).score(
            drafts, scope
        )
