"""Whether workers take whole samples, or share the replicates of one sample at a time.

Kernels release the GIL, and the Python around them does not. So threads suit a few long series, and
processes, which take seconds to start, suit thousands of short ones. The choice changes only the
speed, never a result.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from .._budget.progress import Progress
from .driver import Bootstrap, Halt
from .workers import count_workers, map_batches, runs_on_threads

MOST_THREADS = 3  # the Python part of each test keeps only a few busy
SERIES_FOR_PROCESSES = 2000  # they take seconds to start, which only many series repay
SERIES_PER_THREAD = 5  # with fewer, the threads would wait for the last series
OBSERVATIONS_FOR_THREADS = 4000  # with fewer and no replicates, the work is all Python
LARGEST_BATCH_OF_SERIES = 32  # brief, for the progress bar and for threads that wait for the GIL
BATCH_CELLS = 16_000_000  # observations times replicates

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def map_samples(
    work: Callable[[Bootstrap, Sequence[Item]], list[Outcome]],
    items: Sequence[Item],
    bootstrap: Bootstrap,
    n_jobs: int | None,
    n_rows: int,
    *,
    stops_early: bool = False,
) -> list[Outcome]:
    """The outcomes of `work`, which gets the items in batches."""
    if len(items) == 1:
        return work(bootstrap, items)
    workers, threads_each = count_workers(n_jobs), 1
    is_mostly_python = stops_early and n_rows < OBSERVATIONS_FOR_THREADS
    many = len(items) >= SERIES_FOR_PROCESSES and (workers > MOST_THREADS or is_mostly_python)
    prefer = "processes" if many else "threads"
    if workers > 1 and runs_on_threads(prefer):
        if bootstrap.n_resamples and len(items) < SERIES_PER_THREAD * workers:
            workers, threads_each = 1, bootstrap.n_threads
        elif not bootstrap.n_resamples and n_rows < OBSERVATIONS_FOR_THREADS:
            workers = 1
    each = replace(bootstrap.in_pieces(len(items) / workers), n_threads=threads_each, verbose=False)
    if workers > 1:
        each.halt = Halt()
    cells = n_rows * max(bootstrap.n_resamples, 100)
    outcomes = map_batches(
        partial(work, each),
        items,
        largest=min(max(BATCH_CELLS // cells, 1), LARGEST_BATCH_OF_SERIES),
        workers=workers,
        verbose=bootstrap.verbose,
        unit="series",
        prefer=prefer,
        progress=Progress(bootstrap.budget, bootstrap.n_pieces),
    )
    try:
        return list(outcomes)
    except BaseException:
        if workers > 1:
            each.halt.is_requested = True  # or the threads would go on to finish their batches
        raise
