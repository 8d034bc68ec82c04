"""The whole search: one thorough round, and a randomised one for each further unit of effort."""

from collections.abc import Callable
from math import ceil, log2

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.explorer import Explorer
from assortline.solvers.search.ground import Draft, Ground, Scope
from assortline.solvers.search.starts import FEW_ITEMS, sized_starts, standard_starts
from assortline.solvers.search.sweep import Sweeper

SHORT = 12  # products; a longer plan is searched a stretch at a time
_JUDGING_POINTS = 8192
_PASSES = 3


class Search:
    """Maximises profit under dynamic or controlled substitution, within a scope."""

    def __init__(self, ground: Ground, controlled: bool, budget: Budget, seed: int) -> None:
        self._ground, self._controlled, self._budget, self._seed = ground, controlled, budget, seed
        self.explorer = Explorer(ground, controlled, budget, seed, 0)

    def run(self, known: list[Draft], scope: Scope, report: Callable[[float, float], None]) -> list[Draft]:
        """The best drafts found, best first. ``report`` hears the share done and the best profit."""
        starts = [*known, *standard_starts(self._ground, scope, known)]
        leaders = self.improve(self.explorer, starts, scope)
        rounds = ceil(self._budget.effort)
        for number in range(1, rounds):
            if not leaders or self._budget.expired():
                break
            report(number / rounds, leaders[0].profit)
            explorer = Explorer(self._ground, self._controlled, self._budget, self._seed, number)
            starts = leaders[:1]
            if number % 2 == 0:
                count = max(round(len(leaders[0].locations) * explorer.random.uniform(0.7, 1.4)), 1)
                starts = sized_starts(self._ground, scope, count, explorer.random)
            leaders = self._judge([*leaders[:1], *self.improve(explorer, starts, scope)], scope)
        return leaders

    def improve(self, explorer: Explorer, starts: list[Draft], scope: Scope) -> list[Draft]:
        items = self._ground.items
        starts = [start for start in starts if start.locations and len(start.locations) in scope.counts]
        sweeper = Sweeper(explorer, scope)
        long = [draft for start in starts if len(start.locations) > SHORT and (draft := sweeper.relax(start))]
        short = [start for start in starts if len(start.locations) <= SHORT]
        relaxed = explorer.coarse.score(long, scope)
        rivals = explorer.arrange(short, scope, exhaustive=True) if relaxed else []
        if relaxed and not (rivals and rivals[0].profit > relaxed[0].profit):
            return self._improve_long(sweeper, explorer, relaxed, scope)
        arrangements = explorer.arrange(short, scope, items is not None and len(items) <= FEW_ITEMS)
        if not arrangements:
            return []
        finalists = explorer.settle(arrangements, scope)
        return self._judge(finalists, scope) if len(finalists) > 1 and not self._controlled else finalists

    def _improve_long(
        self, sweeper: Sweeper, explorer: Explorer, relaxed: list[Draft], scope: Scope
    ) -> list[Draft]:
        best = max(map(sweeper.settle, relaxed[:2]), key=lambda draft: draft.profit)
        for number in range(_PASSES if self._budget.effort >= 0.5 else 0):
            if self._budget.expired():
                break
            best = sweeper.rearrange(best, 4 * (number % 2))
            if number < _PASSES - 1 and (loose := sweeper.relax(best)):
                best = max(best, sweeper.settle(loose), key=lambda draft: draft.profit)
        return [best]

    def _judge(self, drafts: list[Draft], scope: Scope) -> list[Draft]:
        points = _JUDGING_POINTS << min(ceil(log2(max(self._budget.effort, 1))), 3)
        return self._ground.terrain(self._controlled, points, 1).score(drafts, scope)
