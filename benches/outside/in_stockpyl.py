"""stockpyl's answers to a list of newsvendor problems. It runs in stockpyl's environment."""

import json
import sys
import time

from stockpyl.newsvendor import newsvendor_normal, newsvendor_poisson

request = json.load(sys.stdin)
answers = {}
solvers = {
    "poisson": lambda overage, underage, mean: newsvendor_poisson(overage, underage, mean),
    "normal": lambda overage, underage, mean: newsvendor_normal(overage, underage, mean, mean**0.5),
}
for name, solver in solvers.items():
    start = time.perf_counter()
    solved = [[solver(*costs, mean) for mean in request["means"]] for costs in request["costs"]]
    answers[name] = {"solved": solved, "seconds": time.perf_counter() - start}
print(json.dumps(answers, default=float))
