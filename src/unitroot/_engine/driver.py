"""The one bootstrap driver: seeds, chunks, threads, progress and Ctrl-C.

A test hands `Bootstrap.run` a function that makes its kernel. The driver cuts the replicates into
chunks of about 50 ms, between which Python can see Ctrl-C and report progress, and gives each
thread a kernel of its own. Under "auto" it keeps what earlier stages drew.
"""

import os
import struct
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import lru_cache
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

import numpy as np
from joblib import cpu_count

from .._budget.memory import check_memory
from .._budget.progress import Budget, Progress, current_budget, progress_bar
from .._constants import limits
from .._core.random.draws import WeightLaw
from .._core.replicates.kernel import Kernel, Status
from .._core.types import Floats, Key, OnProgress, Seed
from .._data.problems import UnusableSeriesError
from .workers import count_workers

USUAL_RESAMPLES = 1999  # where there is no one verdict to settle
CHUNK_SECONDS = 0.05  # Python sees Ctrl-C between chunks of replicates
KEPT_SCRATCH_BYTES = 2**24  # of one sample's kernels, which are then not built anew at each stage

Prepared = TypeVar("Prepared")
WEIGHT_LAWS = {law.name.lower(): law for law in WeightLaw}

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


def draw_key(random_state: Seed) -> Key:
    """The 128 bits from which all replicates follow. A generator is advanced."""
    if random_state is None:
        low, high = struct.unpack("<QQ", os.urandom(16))
    elif isinstance(random_state, np.random.Generator | np.random.RandomState):
        low, high = struct.unpack("<QQ", random_state.bytes(16))
    else:
        return _key_of_seed(random_state)
    return low, high


@lru_cache(maxsize=16)
def _key_of_seed(seed: int) -> Key:
    low, high = np.random.SeedSequence(seed).generate_state(2, np.uint64).tolist()
    return low, high


def is_auto(n_resamples: Any) -> bool:
    return isinstance(n_resamples, str) and n_resamples == "auto"


def fixed_count(n_resamples: int | str) -> int:
    """The replicates for work that has no one verdict to settle, such as an interval."""
    return USUAL_RESAMPLES if isinstance(n_resamples, str) else int(n_resamples)


class Replicates(NamedTuple):
    values: Floats  # one row each
    n_redraws: int


class Stages:
    """What the earlier stages of one sample's bootstrap leave to the later ones."""

    __slots__ = ("drawn", "kernels", "prepared", "scratch_bytes", "width")

    def __init__(self) -> None:
        self.drawn: dict[Hashable, Replicates] = {}  # these two by part
        self.kernels: dict[Hashable, Kernel] = {}
        self.prepared: dict[Hashable, Any] = {}
        self.scratch_bytes = 0  # of the kernels that are kept
        self.width = 1  # the most numbers that a replicate has had

    def __reduce__(self) -> tuple[type["Stages"], tuple[()]]:
        """Another process could not hand its replicates on, so it draws them all again."""
        return Stages, ()


@dataclass(slots=True)
class Halt:
    """Shared by the threads that take one call's samples, so that a failure can stop them all."""

    is_requested: bool = False


@dataclass(slots=True)
class Bootstrap:
    """The draws of one call to `test`. Replicate b depends on the key and b alone."""

    key: Key
    n_resamples: int
    n_threads: int = 1
    verbose: bool = False  # whether this bootstrap shows a bar of its own
    budget: Budget = field(default_factory=Budget)
    n_pieces: float = 1  # the bootstraps like this one that follow one another in the call
    stages: Stages | None = None
    halt: Halt = field(default_factory=Halt)

    @classmethod
    def start(
        cls, random_state: Seed, n_resamples: int, n_jobs: int | None, *, verbose: bool
    ) -> "Bootstrap":
        threads = count_workers(n_jobs)
        threads = min(threads, 4 * cpu_count()) if threads > 1 else 1
        budget = current_budget(verbose=bool(verbose), workers=threads, of_estimator=True)
        return cls(draw_key(random_state), int(n_resamples), threads, bool(verbose), *budget)

    def in_pieces(self, count: float) -> "Bootstrap":
        """For one of `count` like bootstraps, so that the time that is announced is that of all."""
        return replace(self, n_pieces=self.n_pieces * count)

    def at_stage(self, n_resamples: int, stages: Stages) -> "Bootstrap":
        """Every piece has a first stage, but one piece's later stages say nothing of the next's."""
        n_pieces = 1 if stages.drawn else self.n_pieces
        return Bootstrap(
            self.key,
            n_resamples,
            self.n_threads,
            self.verbose,
            self.budget,
            n_pieces,
            stages,
            self.halt,
        )

    def check_storage(self, width: int, scratch_bytes: int = 0) -> None:
        """Refuse replicates of this width if they are too many, and let later stages know of it."""
        if self.stages is not None and width > self.stages.width:
            self.stages.width = width
        if self.n_resamples * width > limits.MAX_STORED_NUMBERS:
            raise ValueError(
                f"n_resamples={self.n_resamples:,} would store {width:,} numbers for each "
                f"replicate, beyond the limit of {limits.MAX_STORED_NUMBERS:,} in all. "
                f"Use at most {limits.MAX_STORED_NUMBERS // width:,}."
            )
        needed = 8 * self.n_resamples * width + self.n_threads * scratch_bytes
        check_memory(needed, "The bootstrap", "Lower n_resamples or n_jobs, or use fewer data.")

    def pace_of_sample(self, replicates_per_pass: int) -> OnProgress:
        """A callback that times the bootstrap by the progress of the sample's own statistic."""
        passes = 1 + self.n_resamples / (replicates_per_pass * self.n_threads)
        progress = Progress(self.budget, passes * self.n_pieces, at_least=self.stages is not None)

        def on_progress(share: float) -> None:
            if self.halt.is_requested:
                raise CancelledError
            progress.report(share)

        return on_progress

    def once(
        self, prepare: Callable[..., Prepared], *arguments: Any, **options: Hashable
    ) -> Prepared:
        """Do work that draws nothing at the first stage that asks for it, and keep it for the rest.

        It is known by its function and `options`; one sample must always give the same `arguments`.
        """
        if self.stages is None:
            return prepare(*arguments, **options)
        if (key := (prepare, *options.items())) not in (kept := self.stages.prepared):
            kept[key] = prepare(*arguments, **options)
        return kept[key]

    def run(self, make_kernel: Callable[[], Kernel], part: Hashable = None) -> Replicates:
        """Compute every replicate that an earlier stage has not.

        A test that runs several kernels on one sample must name each as a `part`.
        """
        stages = self.stages or Stages()
        if (kernel := stages.kernels.get(part)) is None:
            kernel = make_kernel()
            if stages.scratch_bytes + (size := kernel.scratch_bytes()) <= KEPT_SCRATCH_BYTES:
                stages.kernels[part], stages.scratch_bytes = kernel, stages.scratch_bytes + size
        self.check_storage(kernel.width, kernel.scratch_bytes())
        values, first, n_redraws = np.empty((self.n_resamples, kernel.width)), 0, 0
        if (earlier := stages.drawn.get(part)) is not None:
            first, n_redraws = len(earlier.values), earlier.n_redraws
            assert first < self.n_resamples, f"two kernels ran as the part {part!r}"
            values[:first] = earlier.values
        chunks = _Chunks(self, values, first)
        if self.n_threads == 1 and not self.verbose:
            n_redraws += chunks.work(kernel)
        else:
            n_redraws += chunks.share_out(kernel, make_kernel)
        found = stages.drawn[part] = Replicates(values, n_redraws)
        return found


class _Chunks:
    """The replicates still to do, handed out in chunks to whichever thread asks."""

    bar: Any = None
    _abandoned = False
    _done = 0

    def __init__(self, bootstrap: Bootstrap, values: Floats, first: int) -> None:
        self.bootstrap, self.values = bootstrap, values
        self._next, self._total, self._lock = first, len(values) - first, threading.Lock()
        is_stage = bootstrap.stages is not None
        self._progress = Progress(bootstrap.budget, bootstrap.n_pieces, at_least=is_stage)

    def share_out(self, kernel: Kernel, make_kernel: Callable[[], Kernel]) -> int:
        """As `work`, with any bar and more threads. Each has its own kernel, for the scratch."""
        n_helpers, helpers = self.bootstrap.n_threads - 1, []
        with ExitStack() as cleanup:
            if self.bootstrap.verbose:
                leave = self.bootstrap.stages is None and self.bootstrap.n_pieces == 1
                bar = progress_bar(
                    total=len(self.values), initial=self._next, unit="resample", leave=leave
                )
                self.bar = cleanup.enter_context(bar)
            if n_helpers:
                pool = cleanup.enter_context(ThreadPoolExecutor(n_helpers))
                cleanup.callback(self._abandon)
                helpers = [pool.submit(lambda: self.work(make_kernel())) for _ in range(n_helpers)]
            return self.work(kernel) + sum(helper.result() for helper in helpers)

    def _abandon(self) -> None:
        """Stop the other threads, even in the midst of a chunk."""
        self._abandoned = True
        self._hand_out_no_more()

    def _check_wanted(self, share: float = 0.0) -> None:
        if self._abandoned or self.bootstrap.halt.is_requested:
            raise CancelledError

    def _hand_out_no_more(self) -> None:
        with self._lock:
            self._next = len(self.values)

    def _claim(self, wanted: int, granule: int) -> tuple[int, int]:
        with self._lock:
            start, n_threads = self._next, self.bootstrap.n_threads
            left = len(self.values) - start
            if n_threads > 1:
                # Chunks shrink towards the end, so that the threads finish together.
                wanted = min(wanted, left // (2 * n_threads))
                granule = min(granule, -(-self._total // n_threads))
            self._next += min((wanted // granule or 1) * granule, left)
            return start, self._next

    def work(self, kernel: Kernel) -> int:
        """Run chunks until none is left; return the number of redraws."""
        wanted, earlier_redraws = 1, kernel.redraws
        while self._next < len(self.values):
            start, stop = self._claim(wanted, kernel.granule)
            if start == stop:  # another thread was quicker
                break
            self._check_wanted()
            began = perf_counter()
            if status := kernel.run(
                self.bootstrap.key, start, self.values[start:stop], self._check_wanted
            ):
                self._hand_out_no_more()
                raise UnusableSeriesError(_FAILURES[status])
            wanted = int(CHUNK_SECONDS * (stop - start) / (perf_counter() - began + 1e-6))
            with self._lock:
                self._done += stop - start
                if self._done < self._total:
                    self._progress.report(self._done / self._total)
                if self.bar is not None:
                    self.bar.update(stop - start)
        return kernel.redraws - earlier_redraws
