"""Draws plan.png, the README's picture, from generated foot lengths: python docs/images/plan.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import assortline as al

lengths = np.random.default_rng(0).normal(270, 13, size=20_000)
market = al.Market(arrivals=400, preferences=al.Empirical(lengths), tolerance=7)
solution = al.solve(al.Problem(market, al.Continuum(price=120, cost=55, salvage=25, fixed_cost=150)))

figure = Figure(figsize=(8, 3), layout="constrained")
ax = al.plot_assortment(solution, ax=figure.add_subplot())
ax.set(xlabel="Foot length in mm (generated data)", ylabel="Pairs to order")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=120, metadata={"Software": None})
