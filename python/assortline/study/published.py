"""The figures that Gaur and Honhon print, as they print them. They are only ever shown beside ours."""

from assortline.study.grid import Instance

HEADLINES = {"h1_gap": 0.0144, "h2_gap": 0.0124, "same": 1330, "h2_better": 1227, "h1_better": 593}

# Table 1: for each gamma and assortment, the total expected profit.
TABLE_1 = {
    (Instance(50, gamma, 0.1, fixed_cost=20), locations): profit
    for gamma, profits in {5: (139.28, 151.98), 10: (170.71, 161.42)}.items()
    for locations, profit in zip([(0.4, 0.6), (0.3, 0.5, 0.7)], profits, strict=True)
}

FIGURE_1 = Instance(1000, 2, 0.34, fixed_cost=650)
FIGURES_2_AND_3 = Instance(50, 1, 0.15, cost=5, fixed_cost=0.1)  # with every lambda, gamma and L

# Table 2, by L, lambda and gamma: the upper bounds and then H1's profits, at K = 20, 10, 5, 1 and 0.1.
# None is a cell that could not be read in our copy.
_TABLE_2: dict[tuple[float, int, int], tuple[tuple[float | None, ...], ...]] = {
    (0.25, 20, 1): ((44.86, 64.86, None, 85.74, 88.74), (44.86, 64.86, None, None, None)),
    (0.25, 20, 3): ((48.99, None, None, 85.15, None), (48.99, None, None, None, None)),
    (0.25, 20, 5): ((59.75, 69.75, None, None, 88.63), (59.75, 69.75, None, None, None)),
    (0.25, 50, 1): ((186.25, 206.25, 217.70, 229.70, 232.54), (186.25, 206.25, None, None, None)),
    (0.25, 50, 3): ((190.37, None, None, None, None), (None, None, None, None, None)),
    (0.25, 50, 5): ((191.87, 221.87, 221.87, 229.87, None), (188.75, None, 215.57, None, None)),
    (0.15, 50, 1): ((146.63, 186.63, 206.63, 224.97, 230.77), (137.41, 176.81, None, None, None)),
    (0.15, 50, 3): ((163.09, 193.09, 229.66, 225.98, 230.65), (158.93, 188.93, 203.93, None, 218.63)),
    (0.15, 50, 5): ((191.87, 221.87, 221.87, 229.87, 231.67), (175.76, 195.76, 206.21, 218.21, None)),
}
TABLE_2 = {
    Instance(arrivals, gamma, tolerance, fixed_cost=fixed_cost): {"controlled": bound, "h1": profit}
    for (tolerance, arrivals, gamma), (bounds, profits) in _TABLE_2.items()
    for fixed_cost, bound, profit in zip((20, 10, 5, 1, 0.1), bounds, profits, strict=True)
}

TABLE_3: dict[Instance, dict[str, float | None]] = {
    Instance(50, 6, 0.15, cost=cost, fixed_cost=0.1): dict(
        zip(("controlled", "h1", "h1_gap", "h2_gap"), figures, strict=True)
    )
    for cost, figures in {
        4: (287.67, 280.74, 0.0241, 0.0226),
        5: (232.59, 222.36, 0.0445, 0.0300),
        6: (180.47, 168.92, 0.0640, 0.0462),
    }.items()
}
