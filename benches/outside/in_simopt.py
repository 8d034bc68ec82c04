"""SimOpt's DynamNews made locational, with its solvers. It runs in SimOpt's environment."""

import json
import sys
import time

import numpy as np
from mrg32k3a.mrg32k3a import MRG32k3a
from scipy import special
from simopt.experiment.run_solver import run_solver
from simopt.input_models import InputModel
from simopt.models.dynamnews import DynamNews, DynamNewsMaxProfit
from simopt.solvers.adam import ADAM
from simopt.solvers.aloe import ALOE
from simopt.solvers.astrodf import ASTRODF
from simopt.solvers.neldmd import NelderMead
from simopt.solvers.randomsearch import RandomSearch
from simopt.solvers.spsa import SPSA
from simopt.solvers.strong import STRONG

CASE = json.load(sys.stdin)
LOCATIONS = np.array(CASE["locations"])
EVEN_SHARE = CASE["arrivals"] / len(LOCATIONS)
ENDLESS = 10**6
# MRG32k3a's own Poisson draws are a normal approximation for large means.
POISSON_CDF = special.pdtr(np.arange(10 * CASE["arrivals"]), CASE["arrivals"])


class Distance(InputModel):
    """Utility L - |x - b_j|. DynamNews has no way to buy nothing, so a free last product has utility 0."""

    def random(self, mu, num_customer, num_prod, c_utility):
        points = np.array([self.rng.betavariate(*CASE["tastes"]) for _ in range(num_customer)])
        utility = np.zeros((num_customer, num_prod + 1))
        utility[:, 1:-1] = CASE["tolerance"] - np.abs(points[:, None] - LOCATIONS)
        return utility


class Locational(DynamNews):
    def __init__(self, fixed_factors=None):
        super().__init__(fixed_factors)
        self.utility_model = Distance()

    def replicate(self):
        self.factors["num_customer"] = int(np.searchsorted(POISSON_CDF, self.utility_model.rng.random()))
        return super().replicate()


class Stocking(DynamNewsMaxProfit):
    model_class = Locational

    @property
    def dim(self):
        return len(LOCATIONS)

    def vector_to_factor_dict(self, vector):
        return {"init_level": [*whole(vector), ENDLESS]}

    def get_random_solution(self, rand_sol_rng):
        return tuple(rand_sol_rng.uniform(0, 2 * EVEN_SHARE) for _ in range(self.dim))


def whole(stock):
    """DynamNews would sell a whole unit from a fraction of one."""
    return [max(round(float(units)), 0) for units in stock]


def factors(stock):
    size = len(stock)
    return {
        "num_prod": size + 1,
        "c_utility": [0] * (size + 1),
        "init_level": [*stock, ENDLESS],
        "price": [CASE["margin"]] * size + [0],
        "cost": [CASE["overage"]] * size + [0],
    }


def simulated():
    model, profits, customers = Locational(factors(CASE["quantities"])), [], 0
    model.before_replicate([MRG32k3a()])
    start = time.perf_counter()
    for _ in range(CASE["seasons"]):
        profits.append(model.replicate()[0]["profit"])
        customers += model.factors["num_customer"]
    speed = customers / (time.perf_counter() - start)
    return {
        "mean": np.mean(profits),
        "std_error": np.std(profits, ddof=1) / len(profits) ** 0.5,
        "speed": speed,
    }


def solved(solver):
    even = whole([EVEN_SHARE] * len(LOCATIONS))
    settings = {"initial_solution": even, "budget": CASE["budget"]}
    problem = Stocking("", settings, factors(even))
    try:
        history, [seconds] = run_solver(solver(), problem, n_macroreps=1, n_jobs=1)
    except ValueError as error:
        # SimOpt's finite differences fail when some, but not all, of the stocks are at their bound.
        return {"name": solver.__name__, "error": str(error)}
    return {"name": solver.__name__, "quantities": whole(history["solution"].iloc[-1]), "seconds": seconds}


# Every solver for a continuous problem with no stochastic constraint, with its default settings.
SOLVERS = (ADAM, ALOE, ASTRODF, NelderMead, RandomSearch, SPSA, STRONG)
print(json.dumps({"simulated": simulated(), "solved": [solved(solver) for solver in SOLVERS]}))
