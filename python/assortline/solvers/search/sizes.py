"""The best draft for each number of products, found by walking outward from the best of all."""

from assortline.solvers.search.budget import Budget
from assortline.solvers.search.ground import Draft, Ground
from assortline.solvers.search.moves import Moves
from assortline.solvers.search.rounds import SHORT, Search
from assortline.solvers.search.starts import sized_starts
from assortline.solvers.search.sweep import Sweeper


def best_of_each_size(ground: Ground, best: Draft, most: int, budget: Budget, seed: int) -> list[Draft]:
    """One draft for each feasible number of products up to ``most``, in order."""
    search, found = Search(ground, False, budget, seed), {best.size: best}
    explorer = search.first_round
    for count in (*range(min(best.size - 1, most), 0, -1), *range(best.size + 1, most + 1)):
        scope, change = ground.whole._replace(counts=range(count, count + 1)), 1 if count > best.size else -1
        starts = sized_starts(ground, scope, count, explorer.random)
        if count - change in found:
            starts += Moves(ground, found[count - change], scope).resized(change)
        if count <= SHORT:
            drafts = search.run(starts, scope, lambda *_: None)
        else:
            # A full search for each of many long plans would take minutes, so these only climb.
            sweeper, likely = Sweeper(explorer, scope), explorer.samples.coarse.score(starts, scope)[:2]
            drafts = [sweeper.settle(draft) for draft in sweeper.relax(likely)[:1]]
        if drafts:
            found[count] = drafts[0]
    return [found[count] for count in sorted(found) if 0 < count <= most]
