"""A progress bar for long runs, in a terminal or a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

Progress: TypeAlias = Callable[[int, int], object]

_NOTEBOOK_REFRESH = 0.2  # seconds


@contextmanager
def progress_bar(title: str, progress: bool | Progress | None = None) -> Iterator[Progress | None]:
    """The function to call with the number finished and the total, if any.

    ``progress`` is None for a bar where somebody is watching, True or False, or the user's own function.
    """
    if progress is not None and not isinstance(progress, bool):
        yield progress
    elif progress is False:
        yield None
    elif "ipykernel" in sys.modules and sys.modules["IPython"].get_ipython() is not None:
        yield _notebook_bar()
    elif progress or (sys.stderr is not None and sys.stderr.isatty()):
        yield from _terminal_bar(title)
    else:
        yield None


def _terminal_bar(title: str) -> Iterator[Progress]:
    from rich import progress as bars
    from rich.console import Console

    columns = bars.TextColumn(title), bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn()
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, refresh_per_second=4, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None)

        def show(finished: int, total: int) -> None:
            if bar.tasks[0].total is None:  # work from an earlier run says nothing about this run's speed
                bar.reset(task, total=total, completed=finished)
            bar.update(task, completed=finished)

        yield show


def _notebook_bar() -> Progress:
    # Rich would need ipywidgets here; IPython's own bar needs nothing.
    bar: Any = None
    shown_at = 0.0

    def show(finished: int, total: int) -> None:
        nonlocal bar, shown_at
        if bar is None:
            bar = sys.modules["IPython.display"].ProgressBar(max(total, 1))
            bar.display()
        if finished == total or time.monotonic() - shown_at > _NOTEBOOK_REFRESH:
            bar.progress, shown_at = finished, time.monotonic()

    return show
