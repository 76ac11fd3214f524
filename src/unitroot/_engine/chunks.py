"""Running one kernel's replicates in chunks, on one thread or several.

A chunk takes about 50 ms, so that between two of them Python can see Ctrl-C and report progress.
Threads claim chunks as they come free. Replicate b goes to row b, whichever thread computes it.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from time import perf_counter
from typing import Any

from .._budget.clock import Work, check_wanted, is_in_a_loop, progress_bar, within
from .._core.replicates.kernel import Kernel, Status
from .._core.types import Floats, Key
from .._data.problems import UnusableSeriesError

CHUNK_SECONDS = 0.05

_FAILURES = {
    Status.SINGULAR: (
        "moves too rarely to be resampled: replicate after replicate had a singular regression. "
        "Use fewer lags or a longer stretch."
    ),
    Status.FAILED: (
        "spans too many orders of magnitude for the solver to prove a replicate optimal. "
        "Take logs, or check its outliers."
    ),
}


def run_chunk(kernel: Kernel, key: Key, values: Floats, start: int, stop: int) -> None:
    if status := kernel.run(key, start, values[start:stop], check_wanted):
        raise UnusableSeriesError(_FAILURES[status])


class Chunks:
    """The rows of `values` from the `first` on, handed out to whichever thread asks."""

    _bar: Any = None

    def __init__(
        self, key: Key, values: Floats, first: int, n_threads: int, *, is_stage: bool
    ) -> None:
        self._key, self._values, self._n_threads = key, values, n_threads
        self._next, self._end, self._lock = first, len(values), threading.Lock()
        self._work = Work(self._end - first, at_least=is_stage, is_rare=first > 0)

    def share_out(self, kernel: Kernel, make_kernel: Callable[[], Kernel], *, verbose: bool) -> int:
        """Fill the rows. Returns the number of redraws that the other threads' kernels made."""
        if self._n_threads == 1 and not verbose:
            self._run(kernel)
            return 0
        with ExitStack() as cleanup:
            if verbose:
                leave = not (self._work.at_least or is_in_a_loop())
                bar = progress_bar(
                    total=self._end, initial=self._next, unit="resample", leave=leave
                )
                self._bar = cleanup.enter_context(bar)
            pool = cleanup.enter_context(ThreadPoolExecutor(self._n_threads))
            # If this thread fails, the others must stop even in the midst of a chunk.
            cleanup.callback(setattr, self._work, "is_abandoned", True)  # noqa: FBT003
            helpers = [pool.submit(self._help, make_kernel) for _ in range(self._n_threads - 1)]
            self._run(kernel)
            return sum(helper.result() for helper in helpers)

    def _help(self, make_kernel: Callable[[], Kernel]) -> int:
        with within(self._work):
            self._run(kernel := make_kernel())
        return kernel.redraws

    def _claim(self, wanted: int, granule: int) -> tuple[int, int]:
        """The next chunk: a multiple of the `granule`, which costs as much as one replicate."""
        with self._lock:
            start, left = self._next, self._end - self._next
            if self._n_threads > 1:
                # Chunks shrink towards the end, so that the threads finish together.
                wanted = min(wanted, left // (2 * self._n_threads))
                granule = min(granule, -(-int(self._work.count) // self._n_threads))
            self._next += min((wanted // granule or 1) * granule, left)
            return start, self._next

    def _run(self, kernel: Kernel) -> None:
        wanted = 1
        while self._next < self._end:
            start, stop = self._claim(wanted, kernel.granule)
            if start == stop:  # another thread was quicker
                break
            check_wanted()
            began = perf_counter()
            try:
                run_chunk(kernel, self._key, self._values, start, stop)
            except UnusableSeriesError:
                self._next = self._end
                raise
            wanted = int(CHUNK_SECONDS * (stop - start) / (perf_counter() - began + 1e-6))
            with self._lock:
                self._work.report(self._work.done + stop - start)
                if self._bar is not None:
                    self._bar.update(stop - start)
