"""The best draft for each number of products, found by walking outward from the best of all."""

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.ground import Draft, Ground
from assortline.solvers.search.moves import Moves
from assortline.solvers.search.rounds import SHORT, Search
from assortline.solvers.search.starts import sized_starts, standard_starts
from assortline.solvers.search.sweep import Sweeper

_LONG_STARTS = 2


def best_of_each_size(ground: Ground, best: Draft, most: int, budget: Budget, seed: int) -> list[Draft]:
    """One draft for each feasible number of products up to ``most``, in order."""
    search, size = Search(ground, False, budget, seed), len(best.locations)
    found = {size: best}
    for count, change in [
        *((n, -1) for n in range(size - 1, 0, -1)),
        *((n, 1) for n in range(size + 1, most + 1)),
    ]:
        scope, explorer = ground.whole._replace(counts=range(count, count + 1)), search.explorer
        starts = sized_starts(ground, scope, count, explorer.random)
        if count - change in found:
            starts += Moves(ground, found[count - change], scope).resized(change)
        if count <= SHORT:
            drafts = search.run([*starts, *standard_starts(ground, scope, [])], scope, lambda *_: None)
        else:
            # A full search for each of many long plans would take minutes, so these only climb.
            sweeper, likely = Sweeper(explorer, scope), explorer.coarse.score(starts, scope)[:_LONG_STARTS]
            relaxed = explorer.coarse.score(
                [draft for start in likely if (draft := sweeper.relax(start))], scope
            )
            drafts = [sweeper.settle(draft) for draft in relaxed[:1]]
        if drafts:
            found[count] = drafts[0]
    return [found[count] for count in sorted(found) if 0 < count <= most]
