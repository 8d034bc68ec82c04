"""A parallel map that keeps each result as it comes, and takes up where a killed run stopped."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from assortline.model import checks
from assortline.parallel.failure import Failure
from assortline.parallel.fingerprint import fingerprint
from assortline.parallel.journal import Journal
from assortline.parallel.workers import check_workers, run
from assortline.storage.atomic import StrPath

Item = TypeVar("Item")


def resumable_map(
    function: Callable[[Item], Any],
    items: Sequence[Item],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    journal: StrPath | None = None,
    progress: Callable[[int, int], object] | None = None,
    rebuild: Callable[[Item, Any], Any] | None = None,
) -> list[Any]:
    """``function(item)`` for each item in order, or a `Failure` where it raised.

    Args:
        function: A module-level function, or a `functools.partial` of one, that uses one thread and returns
            what JSON can hold. Fresh results pass through JSON too, so they equal resumed ones exactly.
        items: Anything that `fingerprint` takes.
        executor: Where to run. By default, processes on this machine's usable cores.
        workers: How many such processes; 1 is this process alone.
        journal: A file that keeps finished results. One is reused only for the same function, arguments,
            item and build of assortline. Failures are tried again.
        progress: Called with the number finished and the total, first with what the journal held.
        rebuild: Turns an item and its JSON data into the result to return, in this process.
    """
    workers = check_workers(executor, workers)
    if progress is not None and not callable(progress):
        checks.refuse("progress", "a function of the number finished and the total", progress)
    results: list[Any] = [None] * len(items)
    remaining = dict(enumerate(items))

    def accept(outcomes: dict[int, Any]) -> None:
        for number, outcome in outcomes.items():
            item = remaining.pop(number)
            if isinstance(outcome, Failure):
                results[number] = outcome
            else:
                results[number] = rebuild(item, json.loads(outcome)) if rebuild else json.loads(outcome)

    kept, keys = None if journal is None else Journal(journal), {}
    if kept is not None:
        work = fingerprint(function)
        numbers_by_key: dict[str, list[int]] = {}
        for number, item in enumerate(items):
            try:
                keys[number] = fingerprint(work, item)
            except Exception as error:  # a user's own distribution can raise anything
                accept({number: Failure.of(error)})
            else:
                numbers_by_key.setdefault(keys[number], []).append(number)
        for key, text in kept:
            accept(dict.fromkeys(numbers_by_key.pop(key, ()), text))

    if progress is not None:
        progress(len(items) - len(remaining), len(items))
    with closing(run(partial(_as_json, function), remaining.copy(), executor, workers)) as batches:
        for outcomes in filter(None, batches):
            if kept is not None:
                kept.add({keys[number]: text for number, text in outcomes.items() if isinstance(text, str)})
            accept(outcomes)
            if progress is not None:
                progress(len(items) - len(remaining), len(items))
    return results


def _as_json(function: Callable[[Any], Any], item: object) -> str:
    # NumPy's arrays and numbers all have tolist.
    return json.dumps(function(item), separators=(",", ":"), default=lambda value: value.tolist())
