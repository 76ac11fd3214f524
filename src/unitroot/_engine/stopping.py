"""Drawing replicates in stages, until more of them would change nothing (after Gandy 2009).

Each stage doubles the last. Replicate b is the same in all, so where a bootstrap stops depends on
the seed and the data alone, and its p-value is that of a fixed number of as many replicates.
"""

import math
from dataclasses import dataclass, replace

from .._constants import limits
from .inference import Evidence

# A stage and one more is a multiple of 100.
FIRST_STAGE = 99
LAST_STAGE = 12_799
STAGE_FOR_TABLES = 799  # the first for a p-value in print, or for the dates of a bubble
REPLICATES_BEYOND_LEVEL = 20  # a last stage has at least this many beyond its critical value
ENOUGH_BEYOND = 10  # as extreme as the sample: its p-value is then known to within a third
NUMBERS_IN_LAST_STAGE = 10**8  # replicates times the numbers in each


def stage_reaching(count: float) -> int:
    """The first stage of at least `count` replicates and one more, or else the last possible."""
    stage = FIRST_STAGE
    while stage + 1 < count and 2 * stage + 1 <= limits.MAX_RESAMPLES:
        stage = 2 * stage + 1
    return stage


@dataclass(frozen=True)
class Stopping:
    """When a bootstrap has drawn enough."""

    levels: tuple[float, ...]  # the verdict at each of these must be settled
    most: int
    fewest: int = FIRST_STAGE  # at most `most`
    # A small p-value goes on to this many, unless enough replicates are as extreme as the sample.
    resolution: int = 0

    @classmethod
    def at(cls, *levels: float, fewest: int = FIRST_STAGE) -> "Stopping":
        most = stage_reaching(REPLICATES_BEYOND_LEVEL / min(levels))
        return cls(levels, max(most, LAST_STAGE), fewest)

    def for_adjustment(self, n_tests: int, n_at_floor: int, sides: int) -> "Stopping":
        """One that resolves p-values as far as an adjustment for `n_tests` can use them.

        Holm's needs alpha / n_tests. Where too many tests have the smallest possible p-value to
        afford that, it does as much as the false discovery rate needs, which is then little.
        """
        needed = sides * n_tests / min(self.levels)
        for count in map(stage_reaching, (2 * needed, needed)):
            if n_at_floor * count <= LAST_STAGE * n_tests:
                return replace(self, resolution=count)
        harmonic = math.log(n_tests) + 1  # the price of Benjamini and Yekutieli's adjustment
        return replace(self, resolution=stage_reaching(2 * needed * harmonic / n_at_floor))

    def is_resolved(self, n_beyond: int, n_resamples: int) -> bool:
        return n_beyond >= ENOUGH_BEYOND or n_resamples >= self.resolution

    @property
    def _last(self) -> int:
        return max(self.most, self.resolution)

    def next_stage(self, found: tuple[Evidence, ...], count: int, n_numbers: int) -> int:
        """The replicates to have next, given `count` that hold `n_numbers`; 0 if they will do."""
        if 2 * n_numbers > NUMBERS_IN_LAST_STAGE and count + 1 >= 2 / min(self.levels):
            return 0  # the next stage would be too large, and this one is able to reject
        for evidence in found:
            if not self._is_enough(evidence, count):
                return min(2 * count + 1, self._last) if count < self._last else 0
        return 0

    def _is_enough(self, evidence: Evidence, count: int) -> bool:
        for level in self.levels if count < self.most else ():
            if not evidence.is_settled(level):
                return False
        return not self.resolution or self.is_resolved(evidence.n_beyond, count)
