"""The one bootstrap driver. A test states a `Plan`, and `Bootstrap.carry_out` runs it.

The driver owns all that is the same for every test: the seed, the stages of n_resamples="auto",
the threads, and the limits on memory. A test's own code runs once to make the plan, and then only
to turn replicates into evidence.
"""

import os
import struct
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from joblib import cpu_count

from .._budget.clock import Work, in_turn
from .._budget.memory import check_memory
from .._constants import limits
from .._core.random.draws import WeightLaw
from .._core.replicates.kernel import Kernel
from .._core.types import Floats, Key, Seed
from .._data.problems import Notes, naming
from .chunks import Chunks, run_chunk
from .inference import Evidence
from .scheduling import map_samples
from .stopping import LAST_STAGE, Stopping
from .workers import count_workers

USUAL_RESAMPLES = 1999  # where there is no one verdict to settle
KEPT_SCRATCH_BYTES = 2**24  # of one plan's kernels, which are then not built anew at each stage
WEIGHT_LAWS = {law.name.lower(): law for law in WeightLaw}

MakeKernel = Callable[[], Kernel]  # each thread needs a kernel of its own, for its scratch memory


@dataclass(slots=True)
class Plan:
    """What a test wants to be drawn for one sample, and what it will make of that.

    `evidence` takes each kernel's replicates, as an array with a row for each. It is called again
    with more rows until the verdict is settled, so it should only compute. It may return a tuple,
    for several statistics of the same draws. `notes` is called once, with the last evidence and the
    level, and gives whatever the user should know about that verdict.
    """

    kernels: Sequence[MakeKernel]
    evidence: Callable[..., Evidence | tuple[Evidence, ...]]
    notes: Callable[[Any, float], Notes] | None = None
    units: Sequence[Hashable] = ()  # of a panel whose first kernels are one unit's each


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


@dataclass
class Replicates:
    """Those of one kernel so far."""

    make_kernel: MakeKernel
    values: Floats = field(default_factory=partial(np.empty, 0))  # one row each
    n_redraws: int = 0
    kernel: Kernel | None = None  # kept for the next stage

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"kernel": None}


class Bootstrap(NamedTuple):
    """The draws of one call. Replicate b depends on the key and b alone."""

    key: Key
    n_resamples: int
    n_workers: int = 1
    verbose: bool = False  # whether it shows a bar of its own

    @classmethod
    def start(
        cls, random_state: Seed, n_resamples: int, n_jobs: int | None, *, verbose: bool
    ) -> "Bootstrap":
        return cls(draw_key(random_state), int(n_resamples), count_workers(n_jobs), bool(verbose))

    @property
    def n_threads(self) -> int:
        return min(self.n_workers, 4 * cpu_count()) if self.n_workers > 1 else 1

    def quietly(self) -> "Bootstrap":
        return self._replace(verbose=False)

    def run(self, make_kernel: MakeKernel) -> Floats:
        """All the replicates of one kernel, for work that has no verdict, such as an interval."""
        return self._extend(Replicates(make_kernel), self.n_resamples).values

    def carry_out(self, plan: Plan, stopping: Stopping | None = None) -> tuple[Evidence, ...]:
        """The evidence from `n_resamples` replicates, or from as many as `stopping` asks for."""
        parts = [Replicates(make_kernel) for make_kernel in plan.kernels]
        count = self.n_resamples if stopping is None else stopping.fewest
        while True:
            if stopping is not None and LAST_STAGE < count <= stopping.most:
                parts = self._draw_for_tiny_level(parts, plan.units, count, min(stopping.levels))
            elif len(parts) == 1:
                self._extend(parts[0], count, is_stage=stopping is not None)
            elif parts:
                parts = self._draw(parts, plan.units, count, is_stage=stopping is not None)
            drawn, n_numbers, n_redraws = [], 0, 0
            for part in parts:
                drawn += [part.values]
                n_numbers, n_redraws = n_numbers + part.values.size, n_redraws + part.n_redraws
            found = plan.evidence(*drawn)
            found = found if isinstance(found, tuple) else (found,)
            if stopping is None or not (count := stopping.next_stage(found, count, n_numbers)):
                break
        for evidence in found:
            evidence.n_redraws = n_redraws
        return found

    def _draw_for_tiny_level(
        self, parts: list[Replicates], units: Sequence[Hashable], count: int, alpha: float
    ) -> list[Replicates]:
        """A rejection needs 1 / alpha replicates, so it is their time that is announced."""
        with Work(max(2 / alpha / count, 1), is_rare=True) as work:
            if work.clock is not None:
                work.clock.advice = "A larger alpha needs fewer replicates."
            return self._draw(parts, units, count, is_stage=False)

    def _draw(
        self, parts: list[Replicates], units: Sequence[Hashable], count: int, *, is_stage: bool
    ) -> list[Replicates]:
        """Bring several kernels up to `count` replicates. Workers share out a panel's units."""
        named, others = list(zip(units, parts, strict=False)), parts[len(units) :]
        extend = partial(_extend_units, n_parts=len(named), is_stage=is_stage)
        with Work(at_least=is_stage, is_rare=len(parts[0].values) > 0):
            done = map_samples(extend, named, self._replace(n_resamples=count), n_rows=1)
            return done + [
                self._extend(part, count, len(others), is_stage=is_stage)
                for part in in_turn(others, at_least=is_stage)
            ]

    def _extend(
        self, part: Replicates, count: int, n_parts: int = 1, *, is_stage: bool = False
    ) -> Replicates:
        """Compute those of `count` replicates that an earlier stage has not.

        `n_parts` kernels like this one must fit in memory together.
        """
        kernel, first = part.kernel or part.make_kernel(), len(part.values)
        scratch, earlier_redraws = kernel.scratch_bytes(), kernel.redraws
        _check_storage(count, n_parts * kernel.width, self.n_threads * scratch)
        values = np.empty((count, kernel.width))
        if first:
            values[:first] = part.values
        if count - first <= kernel.granule and self.n_workers == 1 and not self.verbose:
            run_chunk(kernel, self.key, values, first, count)
        else:
            chunks = Chunks(self.key, values, first, self.n_threads, is_stage=is_stage)
            part.n_redraws += chunks.share_out(kernel, part.make_kernel, verbose=self.verbose)
        part.values, part.n_redraws = values, part.n_redraws + kernel.redraws - earlier_redraws
        part.kernel = kernel if is_stage and n_parts * scratch <= KEPT_SCRATCH_BYTES else None
        return part


def _extend_units(
    bootstrap: Bootstrap,
    units: Sequence[tuple[Hashable, Replicates]],
    *,
    n_parts: int,
    is_stage: bool,
) -> list[Replicates]:
    found = []
    for name, part in in_turn(units, at_least=is_stage):
        with naming(name):
            found.append(bootstrap._extend(part, bootstrap.n_resamples, n_parts, is_stage=is_stage))
    return found


def _check_storage(count: int, width: int, scratch_bytes: int) -> None:
    if count * width > limits.MAX_STORED_NUMBERS:
        raise ValueError(
            f"n_resamples={count:,} would store {width:,} numbers for each replicate, beyond the "
            f"limit of {limits.MAX_STORED_NUMBERS:,} in all. "
            f"Use at most {limits.MAX_STORED_NUMBERS // width:,}."
        )
    needed = 8 * count * width + scratch_bytes
    check_memory(needed, "The bootstrap", "Lower n_resamples or n_jobs, or use fewer data.")
