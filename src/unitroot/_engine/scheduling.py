"""Whether workers take whole series, or share the replicates of one series at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from .driver import Bootstrap
from .workers import count_workers, parallel_map, runs_on_threads

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Threads start at once, but the Python part of each test keeps only a few of them busy. Processes
# take seconds to start, which only many series repay.
_MOST_THREADS = 3
_SERIES_FOR_PROCESSES = 2000
_SERIES_PER_THREAD = 5  # with fewer, the threads would wait for the last series
_ROWS_FOR_THREADS = 4000  # with fewer and no replicates, the work is all Python


def map_series(
    work: Callable[[Bootstrap, Item], Outcome],
    items: Sequence[Item],
    bootstrap: Bootstrap,
    n_jobs: int | None,
    n_rows: int,
) -> list[Outcome]:
    """[work(bootstrap, item) for item in items], where each item is one series."""
    if len(items) == 1:
        return [work(bootstrap, items[0])]
    workers, threads_each = count_workers(n_jobs), 1
    many = len(items) >= _SERIES_FOR_PROCESSES and workers > _MOST_THREADS
    prefer = "processes" if many else "threads"
    if workers > 1 and runs_on_threads(prefer):
        if bootstrap.n_resamples and len(items) < _SERIES_PER_THREAD * workers:
            workers, threads_each = 1, bootstrap.n_threads
        elif not bootstrap.n_resamples and n_rows < _ROWS_FOR_THREADS:
            workers = 1
    each = replace(bootstrap, n_threads=threads_each, verbose=False)
    try:
        return parallel_map(
            partial(work, each),
            items,
            n_jobs=workers,
            verbose=bootstrap.verbose,
            unit="series",
            prefer=prefer,
        )
    except BaseException:
        each.switch.off = True  # or the threads would go on to finish their batches
        raise
