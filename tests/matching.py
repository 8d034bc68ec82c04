"""The best assignment of customers to units, by a general solver that knows nothing of windows."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def best_total(accepts, quantities, margins):
    """The greatest total margin, where ``accepts[c][j]`` says whether customer c would take product j."""
    gains = np.reshape(accepts, (len(accepts), len(quantities))) * np.maximum(margins, 0)
    by_unit = np.repeat(gains, quantities, axis=1)
    return by_unit[linear_sum_assignment(by_unit, maximize=True)].sum()
