"""How long a search may run, and whom it tells how it is doing."""

import time
from collections.abc import Callable
from typing import TypeAlias

from assortline.model import checks

Progress: TypeAlias = Callable[[float, float], object]
_MOST_EFFORT = 100_000


class Budget:
    """A search's effort and deadline. ``progress`` is called with the share done and the best profit so far."""

    def __init__(
        self, effort: float = 1.0, time_limit: float | None = None, progress: Progress | None = None
    ):
        self.effort = checks.number("effort", effort, above=0, most=_MOST_EFFORT)
        self._seconds = None if time_limit is None else checks.number("time_limit", time_limit, above=0)
        if progress is not None and not callable(progress):
            checks.refuse("progress", "a function of the share done and the best profit so far", progress)
        self._progress, self._started, self._done, self._best = progress, time.monotonic(), 0.0, -float("inf")
        self.cut_short = False

    def expired(self) -> bool:
        self.cut_short = self._time_used() >= 1
        return self.cut_short

    def report(self, done: float, profit: float) -> None:
        self._done, self._best = (
            min(max(self._done, done, min(self._time_used(), 0.99)), 1.0),
            max(self._best, profit),
        )
        if self._progress is not None:
            self._progress(self._done, self._best)

    def _time_used(self) -> float:
        return 0.0 if self._seconds is None else (time.monotonic() - self._started) / self._seconds
