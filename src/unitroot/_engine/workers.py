"""Spreading series and simulation trials over joblib's workers."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from typing import TypeVar

from joblib import Parallel, delayed, effective_n_jobs, parallel_config
from joblib.parallel import ThreadingBackend, get_active_backend
from tqdm.auto import tqdm

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_BATCHES_PER_WORKER = 16
_LARGEST_BATCH = 100


def count_workers(n_jobs: int | None) -> int:
    """One inside another joblib job (a grid search, say), which has the cores already."""
    backend, configured = get_active_backend()
    if backend.nesting_level:
        return 1
    if n_jobs is None and configured is None and backend.default_n_jobs == 1:
        return 1
    return max(int(effective_n_jobs(n_jobs if n_jobs is not None else configured or -1)), 1)


def runs_on_threads(prefer: str) -> bool:
    """Whether joblib, as configured and with this preference, would use plain threads."""
    return type(get_active_backend(prefer=prefer)[0]) is ThreadingBackend


def _apply(function: Callable[[Item], Outcome], batch: Sequence[Item]) -> list[Outcome]:
    return [function(item) for item in batch]


def _on_threads(
    function: Callable[[Item], Outcome], batches: list[Sequence[Item]], workers: int
) -> Generator[list[Outcome], None, None]:
    """joblib's own threads report only every 10 ms, which would be much of a short job."""

    def apply_nested(batch: Sequence[Item]) -> list[Outcome]:
        # As joblib marks its own workers, so that `count_workers` starts no more inside them.
        with parallel_config(ThreadingBackend(nesting_level=1)):
            return _apply(function, batch)

    pool = ThreadPoolExecutor(workers)
    try:
        for future in [pool.submit(apply_nested, batch) for batch in batches]:
            while not future.done():
                wait([future], timeout=0.1)  # an endless wait is deaf to Ctrl-C on Windows
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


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
    workers = count_workers(n_jobs)
    if workers == 1:
        return [function(item) for item in (tqdm(items, unit=unit) if verbose else items)]
    size = min(-(-len(items) // (workers * _BATCHES_PER_WORKER)), _LARGEST_BATCH)
    batches = [items[start : start + size] for start in range(0, len(items), size)]
    if runs_on_threads(prefer):
        finished = _on_threads(function, batches, workers)
    else:
        parallel = Parallel(workers, prefer=prefer, batch_size=1, return_as="generator")
        finished = parallel(delayed(_apply)(function, batch) for batch in batches)
    outcomes: list[Outcome] = []
    with closing(finished), tqdm(total=len(items), unit=unit, disable=not verbose) as bar:
        for batch in finished:
            outcomes += batch
            bar.update(len(batch))
    return outcomes
