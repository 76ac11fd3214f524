"""Spreading series and simulation trials over joblib's workers.

Work goes out in batches and comes back in order. A backend that the user names in
`joblib.parallel_config`, such as Dask, is respected. Work that already runs on a worker starts no
workers of its own.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs, parallel_config

from .._budget.clock import Work, progress_bar, within
from .transport import realigned

BATCHES_PER_WORKER = 16
LARGEST_BATCH_OF_TRIALS = 100

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
OnBatch = Callable[[Sequence[Item]], list[Outcome]]
Jobs = Iterator[Callable[[], list[Outcome]]]
Finished = Generator[list[Outcome], None, None]

_our_thread = threading.local()


def _configured() -> tuple[Any, int | None, bool]:
    """What an enclosing `parallel_config` names: its backend, jobs, and need of shared memory."""
    with parallel_config() as config:
        backend, n_jobs, require = config["backend"], config["n_jobs"], config["require"]
    return (
        backend if hasattr(backend, "effective_n_jobs") else None,
        n_jobs if isinstance(n_jobs, int) else None,
        require == "sharedmem",
    )


def count_workers(n_jobs: int | None) -> int:
    """The workers to use: one inside another parallel job, which has the cores already."""
    if n_jobs == 1 or getattr(_our_thread, "working", False):
        return 1
    backend, configured, _ = _configured()
    if backend is not None and backend.nesting_level:
        return 1
    if n_jobs is None and configured is None and getattr(backend, "default_n_jobs", 1) == 1:
        return 1
    return max(int(effective_n_jobs(n_jobs if n_jobs is not None else configured or -1)), 1)


def runs_on_threads(prefer: str) -> bool:
    """Whether joblib, as configured and with this preference, would use plain threads."""
    backend, _, shares_memory = _configured()
    if backend is None:
        return shares_memory or prefer == "threads"
    return type(backend).__name__ == "ThreadingBackend"


def _as_worker(
    function: OnBatch[Item, Outcome], batch: Sequence[Item], work: Work | None
) -> list[Outcome]:
    """Run a batch as a piece of the caller's `work`. It must start no workers of its own."""
    _our_thread.working = True
    try:
        with within(work):
            return function(batch)
    finally:
        _our_thread.working = False


def _on_arrival(function: OnBatch[Item, Outcome], batch: Sequence[Item]) -> list[Outcome]:
    return _as_worker(function, realigned(batch), None)


def _in_order(
    submit: Callable[[Any], Any], result: Callable[[Any], Any], jobs: Jobs[Outcome], workers: int
) -> Finished[Outcome]:
    """The jobs' results. Only some are submitted ahead, since there may be millions."""
    pending = deque(map(submit, islice(jobs, BATCHES_PER_WORKER * workers)))
    try:
        while pending:
            yield result(pending[0])
            pending.popleft()
            pending.extend(map(submit, islice(jobs, 1)))
    finally:
        for future in pending:
            future.cancel()


def _awaited(future: Future[list[Outcome]]) -> list[Outcome]:
    while not future.done():
        wait([future], timeout=0.1)  # an endless wait is deaf to Ctrl-C on Windows
    return future.result()


def _on_threads(jobs: Jobs[Outcome], workers: int) -> Finished[Outcome]:
    """Run on our own threads: joblib's report only every 10 ms, which is much of a short job."""
    pool = ThreadPoolExecutor(workers)
    try:
        yield from _in_order(pool.submit, _awaited, jobs, workers)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _on_dask(backend: Any, jobs: Jobs[Outcome], workers: int) -> Finished[Outcome]:
    """Submit to the client itself: joblib's backend waits for ever on a worker that keeps dying."""
    options = getattr(backend, "submit_kwargs", {}) | {"pure": False}
    submit = partial(backend.client.submit, **options)
    return _in_order(submit, lambda future: realigned(future.result()), jobs, workers)


def _on_backend(jobs: Jobs[Outcome], workers: int, prefer: str) -> Finished[Outcome]:
    backend, calls = _configured()[0], (delayed(job)() for job in jobs)
    if type(backend).__name__ == "DaskDistributedBackend":
        yield from _on_dask(backend, jobs, workers)
    elif getattr(backend, "supports_return_generator", True):
        parallel = Parallel(workers, prefer=prefer, batch_size=1, return_as="generator")
        with closing(parallel(calls)) as finished:
            yield from map(realigned, finished)
    else:
        with Parallel(workers, prefer=prefer, batch_size=1) as parallel:
            while some := list(islice(calls, 4 * workers)):
                yield from realigned(parallel(some))


def _each(function: Callable[[Item], Outcome], batch: Sequence[Item]) -> list[Outcome]:
    return [function(item) for item in batch]


def parallel_map(
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    *,
    n_jobs: int | None,
    verbose: bool,
    unit: str,
    prefer: str,
) -> Iterator[Outcome]:
    """map(function, items), on whichever joblib backend is active."""
    workers = count_workers(n_jobs)
    return map_batches(
        partial(_each, function),
        items,
        largest=LARGEST_BATCH_OF_TRIALS if workers > 1 else 1,
        workers=workers,
        verbose=verbose,
        unit=unit,
        prefer=prefer,
    )


def map_batches(
    function: OnBatch[Item, Outcome],
    items: Sequence[Item],
    *,
    largest: int,
    workers: int,
    verbose: bool,
    unit: str,
    prefer: str,
) -> Iterator[Outcome]:
    """Map a function that takes a batch of up to `largest` items, and yield each outcome."""
    size = min(-(-len(items) // (workers * BATCHES_PER_WORKER)), largest) or 1
    batches = (items[start : start + size] for start in range(0, len(items), size))
    # The workers take one batch each at a time, so a piece of the work is a round of batches.
    with Work(len(items) / (size * workers)) as work, ExitStack() as cleanup:
        is_remote = workers > 1 and not runs_on_threads(prefer)
        if is_remote:
            jobs = (partial(_on_arrival, function, batch) for batch in batches)
            finished = _on_backend(jobs, workers, prefer)
        elif workers > 1:
            jobs = (partial(_as_worker, function, batch, work) for batch in batches)
            finished = _on_threads(jobs, workers)
        else:
            finished = (function(batch) for batch in batches)
        bar = cleanup.enter_context(progress_bar(total=len(items), unit=unit)) if verbose else None
        # After a failure, the threads would otherwise go on to finish their batches.
        cleanup.callback(setattr, work, "is_abandoned", True)  # noqa: FBT003
        for number, outcomes in enumerate(cleanup.enter_context(closing(finished))):
            if is_remote and not number:
                work.restart(1 / workers)  # the processes' start says nothing of their pace
            else:
                work.report(work.done + 1 / workers)
            if bar is not None:
                bar.update(len(outcomes))
            yield from outcomes
