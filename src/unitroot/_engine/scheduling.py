"""Whether workers take whole samples, or share the replicates of one sample at a time.

Kernels release the GIL, and the Python around them does not. So threads suit a few long series, and
processes, which take seconds to start, suit thousands of short ones. The choice changes only the
speed, never a result.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from .workers import map_batches, runs_on_threads

if TYPE_CHECKING:
    from .driver import Bootstrap

MOST_THREADS = 3  # the Python part of each test keeps only a few busy
TESTS_FOR_PROCESSES = 2000  # they take seconds to start, which only so many tests repay
SERIES_PER_THREAD = 5  # with fewer, the threads would wait for the last series
OBSERVATIONS_FOR_THREADS = 4000  # with fewer and no replicates, the work is all Python
LARGEST_BATCH_OF_SERIES = 32  # brief, for the progress bar and for threads that wait for the GIL
BATCH_CELLS = 16_000_000  # observations times replicates

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def map_samples(
    work: Callable[["Bootstrap", Sequence[Item]], list[Outcome]],
    items: Sequence[Item],
    bootstrap: "Bootstrap",
    n_rows: int,
    *,
    stops_early: bool = False,
    tests_each: int = 1,
) -> list[Outcome]:
    """The outcomes of `work`, which gets the items in batches, and the workers that are left.

    An item costs as much as `tests_each` tests of `n_rows` observations.
    """
    if len(items) <= 1:
        return work(bootstrap, items)
    workers, threads_each = bootstrap.n_workers, 1
    is_short = n_rows < OBSERVATIONS_FOR_THREADS
    are_many = len(items) * tests_each >= TESTS_FOR_PROCESSES
    repays_processes = are_many and (workers > MOST_THREADS or (stops_early and is_short))
    prefer = "processes" if repays_processes else "threads"
    if workers > 1 and runs_on_threads(prefer):
        if not bootstrap.n_resamples:
            workers = 1 if is_short else workers
        elif len(items) < SERIES_PER_THREAD * workers:
            workers, threads_each = 1, workers
    cells = n_rows * max(bootstrap.n_resamples, 100)
    outcomes = map_batches(
        partial(work, bootstrap._replace(n_workers=threads_each, verbose=False)),
        items,
        largest=min(max(BATCH_CELLS // cells, 1), LARGEST_BATCH_OF_SERIES),
        workers=workers,
        verbose=bootstrap.verbose,
        unit="series",
        prefer=prefer,
    )
    return list(outcomes)
