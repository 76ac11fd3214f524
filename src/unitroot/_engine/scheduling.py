"""Whether workers take whole series, or share the replicates of one series at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from .driver import Bootstrap
from .workers import count_workers, map_batches, runs_on_threads

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Threads start at once, but the Python part of each test keeps only a few of them busy. Processes
# take seconds to start, which only many series repay.
_MOST_THREADS = 3
_SERIES_FOR_PROCESSES = 2000
_SERIES_PER_THREAD = 5  # with fewer, the threads would wait for the last series
_ROWS_FOR_THREADS = 4000  # with fewer and no replicates, the work is all Python
# A batch of series stays brief, for the progress bar and for the threads that wait for the GIL.
_LARGEST_BATCH = 32
_BATCH_CELLS = 16_000_000  # rows times replicates

BatchWork = Callable[[Bootstrap, Sequence[Item]], list[Outcome]]


def _each(
    work: Callable[[Bootstrap, Item], Outcome], bootstrap: Bootstrap, batch: Sequence[Item]
) -> list[Outcome]:
    return [work(bootstrap, item) for item in batch]


def one_by_one(work: Callable[[Bootstrap, Item], Outcome]) -> BatchWork[Item, Outcome]:
    return partial(_each, work)


def map_series(
    work: BatchWork[Item, Outcome],
    items: Sequence[Item],
    bootstrap: Bootstrap,
    n_jobs: int | None,
    n_rows: int,
) -> list[Outcome]:
    """One outcome for each item, which is a series. `work` gets them in batches."""
    if len(items) == 1:
        return work(bootstrap, items)
    workers, threads_each = count_workers(n_jobs), 1
    many = len(items) >= _SERIES_FOR_PROCESSES and workers > _MOST_THREADS
    prefer = "processes" if many else "threads"
    if workers > 1 and runs_on_threads(prefer):
        if bootstrap.n_resamples and len(items) < _SERIES_PER_THREAD * workers:
            workers, threads_each = 1, bootstrap.n_threads
        elif not bootstrap.n_resamples and n_rows < _ROWS_FOR_THREADS:
            workers = 1
    each = replace(bootstrap, n_threads=threads_each, verbose=False)
    cells = n_rows * max(bootstrap.n_resamples, 100)
    try:
        return map_batches(
            partial(work, each),
            items,
            largest=min(max(_BATCH_CELLS // cells, 1), _LARGEST_BATCH),
            n_jobs=workers,
            verbose=bootstrap.verbose,
            unit="series",
            prefer=prefer,
        )
    except BaseException:
        each.switch.off = True  # or the threads would go on to finish their batches
        raise
