"""The paper's first heuristic, H1: the best plan if nobody substitutes."""
