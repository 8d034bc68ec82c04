"""The samples of seasons that one round of search sees, and how far each can be trusted."""

from math import log2, sqrt

from assortline.solvers.search.ground import Draft, Ground

# By size, for dynamic and for controlled substitution: scrambles with about half the typical error on random
# plans. `benches/scrambles.py` finds them.
_EVEN_SCRAMBLES = ({128: 48, 256: 195, 512: 31, 1024: 30, 2048: 27}, {512: 148, 1024: 162, 2048: 131})
_LEAST_POINTS = 128
_MOST_POINTS = 512
_FINER = 8
_FEW_MARGINS = 12
# In one window. Past this, convolving is too slow, and it is repeated for each margin.
_MOST_EXACT_DEMAND = 500


class Samples:
    """A coarse terrain to find arrangements on, and a fine one to choose among them.

    Attributes:
        exact: Whether the fine terrain is exact for whole stock.
    """

    def __init__(self, ground: Ground, controlled: bool, scramble: int | None) -> None:
        self._cv = ground.cv
        most_exact = _MOST_EXACT_DEMAND / sqrt(ground.margin_levels)
        self.exact = controlled and not ground.cv and ground.peak_demand <= most_exact
        # Controlled seasons are noisier, and cheaper unless there are many margins.
        points = _coarse_points(ground) * (4 if controlled and ground.margin_levels <= _FEW_MARGINS else 1)
        self.coarse, self.fine = (
            ground.terrain(controlled, size, scramble or _EVEN_SCRAMBLES[controlled].get(size, 0), self.exact)
            for size in (points, points if self.exact else _FINER * points)
        )
        self._noise: float = (0.005 if controlled else 0.002) * (256 / points) ** 0.85

    def coarse_noise(self, draft: Draft) -> float:
        """About three standard errors of a profit on the coarse terrain."""
        return self._noise * sum(sqrt(units + (0.2 * self._cv * units) ** 2) for units in draft.stock)

    def fine_noise(self, draft: Draft) -> float:
        return 0.0 if self.exact else self.coarse_noise(draft) / _FINER

    def tolerance(self, draft: Draft) -> float:
        """A gain not worth another step."""
        return 1e-5 * abs(draft.profit) + 0.003 * self.coarse_noise(draft)


def _coarse_points(ground: Ground) -> int:
    """Enough points that a product cannot earn its fixed cost by fitting their noise."""
    demand = ground.peak_demand / 2
    spread = sqrt(demand + (0.2 * ground.cv * demand) ** 2)
    negligible = 5e-5 * demand * ground.fractile + 0.002
    # Noise grows with the number of products that interact.
    crowd = min(sum(last - first + 2 for first, last in ground.regions), 7) / 4
    # A thin or a fat margin puts the best stock in a tail of demand, which few points would miss.
    tail = 0.15 / max(min(ground.fractile, 1 - ground.fractile, 0.15), 0.01)
    against_fitting = 0.5 * crowd**2 * spread / (ground.least_fixed_cost + negligible)
    return min(1 << round(log2(max(against_fitting, _LEAST_POINTS * tail * max(crowd, 1)))), _MOST_POINTS)
