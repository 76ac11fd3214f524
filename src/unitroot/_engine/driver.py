"""The one bootstrap driver: seeds, chunks, threads, progress and Ctrl-C."""

import os
import struct
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from time import perf_counter
from typing import Any, TypeVar

import numpy as np
from joblib import cpu_count
from tqdm.auto import tqdm

from .._constants import limits
from .._core.random.draws import WeightLaw
from .._core.replicates.kernel import Kernel, Status
from .._core.types import Floats, Key, OnProgress, Seed
from .._data.parameters import (
    check_integer,
)
from .._data.problems import UnusableSeriesError
from .memory import check_memory
from .progress import Forewarning, JobState
from .workers import count_workers

USUAL_RESAMPLES = 1999  # where there is no one verdict to settle
CHUNK_SECONDS = 0.05  # Python sees Ctrl-C between chunks of replicates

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


def check_resamples(n_resamples: Any) -> None:
    if is_auto(n_resamples):
        return
    if isinstance(n_resamples, str):
        raise TypeError(f"n_resamples must be an integer or 'auto'; got {n_resamples!r}.")
    check_integer("n_resamples", n_resamples, 1, limits.MAX_RESAMPLES)


@dataclass(frozen=True)
class Replicates:
    values: Floats  # one row each
    n_redraws: int


class Drawn:
    """The replicates of one sample so far, for a bootstrap that goes on in stages."""

    def __init__(self) -> None:
        self.by_part: dict[Hashable, Replicates] = {}
        self.prepared: dict[Hashable, Any] = {}
        self.width = 1  # the most numbers that a replicate has had

    def __reduce__(self) -> tuple[type["Drawn"], tuple[()]]:
        """Another process could not hand its replicates on, so it draws them all again."""
        return Drawn, ()


@dataclass(frozen=True)
class Bootstrap:
    """The draws of one call to `test`. Replicate b depends on the key and b alone."""

    key: Key
    n_resamples: int
    n_threads: int = 1
    verbose: bool = False
    job: JobState = field(default_factory=JobState)
    n_in_turn: float = 1  # the samples that one worker takes, each with a bootstrap like this
    drawn: Drawn | None = None

    @classmethod
    def start(
        cls, random_state: Seed, n_resamples: int, n_jobs: int | None, *, verbose: bool
    ) -> "Bootstrap":
        threads = count_workers(n_jobs)
        threads = min(threads, 4 * cpu_count()) if threads > 1 else 1
        return cls(draw_key(random_state), int(n_resamples), threads, verbose=bool(verbose))

    def check_storage(self, width: int) -> None:
        """Refuse replicates of this width if they are too many, and let later stages know of it."""
        if self.drawn is not None:
            self.drawn.width = max(self.drawn.width, width)
        if self.n_resamples * width > limits.MAX_STORED_NUMBERS:
            raise ValueError(
                f"n_resamples={self.n_resamples:,} would store {width:,} numbers for each "
                f"replicate, beyond the limit of {limits.MAX_STORED_NUMBERS:,} in all. "
                f"Use at most {limits.MAX_STORED_NUMBERS // width:,}."
            )
        check_memory(8 * self.n_resamples * width, "The replicates", "Lower n_resamples.")

    def forewarning(self, replicates_per_pass: int) -> OnProgress:
        """A callback that announces a long job from the pace of the sample's own statistic."""
        passes = 1 + self.n_resamples / (replicates_per_pass * self.n_threads)
        forewarning = Forewarning(1, verbose=False, job=self.job, repeats=passes * self.n_in_turn)

        def on_progress(share: float) -> None:
            if self.job.cancelled:
                raise CancelledError
            forewarning.update(share)

        return on_progress

    def once(self, prepare: "partial[Prepared]") -> Prepared:
        """Do work that draws nothing at the first stage that asks for it, and keep it for the rest.

        It is known by its function, which one sample must always give the same arguments.
        """
        kept = {} if self.drawn is None else self.drawn.prepared
        if prepare.func not in kept:
            kept[prepare.func] = prepare()
        return kept[prepare.func]

    def run(self, make_kernel: Callable[[], Kernel], part: Hashable = None) -> Replicates:
        """Compute every replicate that an earlier stage has not.

        A test that runs several kernels on one sample must name each as a `part`.
        """
        if self.drawn is None:
            return self._run_from(0, make_kernel)
        if (earlier := self.drawn.by_part.get(part)) is None:
            found = self._run_from(0, make_kernel)
        else:
            n_earlier = len(earlier.values)
            assert n_earlier < self.n_resamples, f"two kernels ran as the part {part!r}"
            later = self._run_from(n_earlier, make_kernel)
            later.values[:n_earlier] = earlier.values
            found = Replicates(later.values, earlier.n_redraws + later.n_redraws)
        self.drawn.by_part[part] = found
        return found

    def _run_from(self, first: int, make_kernel: Callable[[], Kernel]) -> Replicates:
        """Each thread makes its own kernel, which holds its scratch."""
        kernel = make_kernel()
        self.check_storage(kernel.width)
        chunks = _Chunks(self, np.empty((self.n_resamples, kernel.width)), first)
        if self.n_threads == 1 and not self.verbose:
            return Replicates(chunks.values, chunks.work(kernel))
        with ExitStack() as cleanup:
            if self.verbose:
                leave = self.drawn is None  # or every stage would leave its own
                bar = tqdm(total=self.n_resamples, initial=first, unit="resample", leave=leave)
                chunks.bar = cleanup.enter_context(bar)
            helpers = []
            if self.n_threads > 1:
                pool = cleanup.enter_context(ThreadPoolExecutor(self.n_threads - 1))
                cleanup.callback(chunks.abandon)
                helpers = [
                    pool.submit(lambda: chunks.work(make_kernel()))
                    for _ in range(self.n_threads - 1)
                ]
            n_redraws = chunks.work(kernel) + sum(helper.result() for helper in helpers)
        return Replicates(chunks.values, n_redraws)


class _Chunks:
    """The replicates still to do, handed out in chunks to whichever thread asks."""

    def __init__(self, bootstrap: Bootstrap, values: Floats, first: int) -> None:
        self.bootstrap = bootstrap
        self.values = values
        self.bar: Any = None
        self._next, self._done, self._total = first, 0, len(values) - first
        if bootstrap.drawn is None:
            job, repeats, subject = bootstrap.job, bootstrap.n_in_turn, "this"
        else:  # no stage says whether another will follow, so each speaks for itself
            job, repeats = replace(bootstrap.job), 1
            subject = f"drawing {self._total:,} {'more ' if first else ''}replicates"
        self._forewarning = Forewarning(
            self._total, verbose=bootstrap.verbose, job=job, repeats=repeats, subject=subject
        )
        self._abandoned = False
        self._lock = threading.Lock()

    def abandon(self) -> None:
        """Stop the other threads, even in the midst of a chunk."""
        self._abandoned = True
        self._hand_out_no_more()

    def _check_wanted(self, share: float = 0.0) -> None:
        if self._abandoned or self.bootstrap.job.cancelled:
            raise CancelledError

    def _hand_out_no_more(self) -> None:
        with self._lock:
            self._next = len(self.values)

    def _claim(self, wanted: int, granule: int) -> slice:
        with self._lock:
            left = len(self.values) - self._next
            if self.bootstrap.n_threads > 1:
                # Chunks shrink towards the end, so that the threads finish together.
                wanted = min(wanted, left // (2 * self.bootstrap.n_threads))
                granule = min(granule, -(-self._total // self.bootstrap.n_threads))
            start = self._next
            self._next += min(max(wanted // granule, 1) * granule, left)
            return slice(start, self._next)

    def work(self, kernel: Kernel) -> int:
        """Run chunks until none is left; return the number of redraws."""
        chunk = self._claim(1, kernel.granule)
        while count := chunk.stop - chunk.start:
            self._check_wanted()
            began = perf_counter()
            status = kernel.run(
                self.bootstrap.key, chunk.start, self.values[chunk], self._check_wanted
            )
            if status != Status.SOLVED:
                self._hand_out_no_more()
                raise UnusableSeriesError(_FAILURES[status])
            with self._lock:
                self._done += count
                self._forewarning.update(self._done)
                if self.bar is not None:
                    self.bar.update(count)
            pace = max(perf_counter() - began, 1e-6) / count
            chunk = self._claim(int(CHUNK_SECONDS / pace), kernel.granule)
        return kernel.redraws
