"""The executor behind --scheduler."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from assortline.cli.messages import warn
from assortline.errors import InputError


@contextmanager
def executor_at(scheduler: str | None, workers: int | None) -> Iterator[Executor | None]:
    """The executor of the Dask cluster at this address, or None without one."""
    if scheduler is None:
        yield None
        return
    if workers is not None:
        raise InputError("--workers is for this machine, and --scheduler has its own; give one of them")
    if not scheduler.strip():
        raise InputError("--scheduler must be an address such as tcp://HOST:8786; got nothing")
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask, which is not installed: pip install distributed") from None
    connect: Any = distributed.Client
    try:
        client = connect(scheduler, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from error
    with client:
        if not client.nthreads():
            warn(f"the cluster at {scheduler} has no workers yet; waiting for one")
        yield client.get_executor()
