"""Spreading series and simulation trials over joblib's workers."""

import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs, parallel_config
from tqdm.auto import tqdm

from .progress import Forewarning
from .transport import realigned

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
OnBatch = Callable[[Sequence[Item]], list[Outcome]]

_BATCHES_PER_WORKER = 16
_LARGEST_BATCH = 100
_our_thread = threading.local()


def _configured() -> tuple[Any, int | None]:
    """The backend and the number of jobs of an enclosing `parallel_config`, if it names them."""
    with parallel_config() as config:
        backend, n_jobs = config["backend"], config["n_jobs"]
    return (
        backend if hasattr(backend, "effective_n_jobs") else None,
        n_jobs if isinstance(n_jobs, int) else None,
    )


def count_workers(n_jobs: int | None) -> int:
    """One inside another parallel job (a grid search, say), which has the cores already."""
    if n_jobs == 1 or getattr(_our_thread, "working", False):
        return 1
    backend, configured = _configured()
    if backend is not None and backend.nesting_level:
        return 1
    if n_jobs is None and configured is None and getattr(backend, "default_n_jobs", 1) == 1:
        return 1
    return max(int(effective_n_jobs(n_jobs if n_jobs is not None else configured or -1)), 1)


def runs_on_threads(prefer: str) -> bool:
    """Whether joblib, as configured and with this preference, would use plain threads."""
    backend = _configured()[0]
    return prefer == "threads" if backend is None else type(backend).__name__ == "ThreadingBackend"


def _apply(function: Callable[[Item], Outcome], batch: Sequence[Item]) -> list[Outcome]:
    return [function(item) for item in batch]


def _on_threads(
    function: OnBatch[Item, Outcome], batches: list[Sequence[Item]], workers: int
) -> Generator[list[Outcome], None, None]:
    """joblib's own threads report only every 10 ms, which would be much of a short job."""
    pool = ThreadPoolExecutor(workers, initializer=setattr, initargs=(_our_thread, "working", True))
    try:
        for future in [pool.submit(function, batch) for batch in batches]:
            while not future.done():
                wait([future], timeout=0.1)  # an endless wait is deaf to Ctrl-C on Windows
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _on_arrival(function: OnBatch[Item, Outcome], batch: Sequence[Item]) -> list[Outcome]:
    return function(realigned(batch))


def _on_backend(
    function: OnBatch[Item, Outcome], batches: list[Sequence[Item]], workers: int, prefer: str
) -> Generator[list[Outcome], None, None]:
    jobs = [delayed(_on_arrival)(function, batch) for batch in batches]
    if getattr(_configured()[0], "supports_return_generator", True):
        parallel = Parallel(workers, prefer=prefer, batch_size=1, return_as="generator")
        with closing(parallel(jobs)) as finished:
            yield from map(realigned, finished)
        return
    with Parallel(workers, prefer=prefer, batch_size=1) as parallel:
        for first in range(0, len(jobs), 4 * workers):
            yield from realigned(parallel(jobs[first : first + 4 * workers]))


def parallel_map(
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    *,
    n_jobs: int | None,
    verbose: bool,
    unit: str,
    prefer: str,
) -> list[Outcome]:
    """[function(item) for item in items], on whichever joblib backend is active."""
    largest = _LARGEST_BATCH if count_workers(n_jobs) > 1 else 1
    return map_batches(
        partial(_apply, function),
        items,
        largest=largest,
        n_jobs=n_jobs,
        verbose=verbose,
        unit=unit,
        prefer=prefer,
    )


def map_batches(
    function: OnBatch[Item, Outcome],
    items: Sequence[Item],
    *,
    largest: int,
    n_jobs: int | None,
    verbose: bool,
    unit: str,
    prefer: str,
) -> list[Outcome]:
    """The same for a function that takes up to `largest` items at once."""
    workers = count_workers(n_jobs)
    size = min(-(-len(items) // (workers * _BATCHES_PER_WORKER)), largest) or 1
    batches = [items[start : start + size] for start in range(0, len(items), size)]
    if workers == 1:
        finished = (function(batch) for batch in batches)
    elif runs_on_threads(prefer):
        finished = _on_threads(function, batches, workers)
    else:
        finished = _on_backend(function, batches, workers, prefer)
    outcomes: list[Outcome] = []
    forewarning = Forewarning(len(items), verbose)
    with ExitStack() as cleanup:
        bar = cleanup.enter_context(tqdm(total=len(items), unit=unit)) if verbose else None
        for batch in cleanup.enter_context(closing(finished)):
            outcomes += batch
            forewarning.update(len(outcomes))
            if bar is not None:
                bar.update(len(batch))
    return outcomes
