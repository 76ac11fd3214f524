"""Seasonal and ordinary differences of one stretch of a series, and their exact inverse.

Both kinds are *stages* of one form: chains of rows, in which each row loses the one before it. An
ordinary difference has one chain, and a seasonal one a chain for each season. So absent dates need
no special case.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats, Integers

Stage = list[Integers]  # chains of rows, each of which is differenced from the one before it


@dataclass(frozen=True)
class Differencing:
    order: int
    period: int | None = None  # of the seasonal difference, if one is taken

    @property
    def n_lost(self) -> int:
        return self.order + (self.period or 0)

    def _stages(self, ticks: Integers) -> tuple[list[Stage], Integers]:
        """The stages, and the rows that outlast them. A season passes over its absent dates."""
        stages, rows = [], np.arange(len(ticks))
        if self.period:
            seasons = ticks % self.period
            by_season = np.argsort(seasons, kind="stable")
            stages.append(np.split(by_season, np.flatnonzero(np.diff(seasons[by_season])) + 1))
            rows = np.sort(np.concatenate([chain[1:] for chain in stages[0]]))
        for _ in range(self.order):
            stages.append([rows])
            rows = rows[1:]
        return stages, rows

    def apply(self, values: Floats, ticks: Integers) -> Floats:
        """Difference the values, with NaN for those that have too little past."""
        for stage in self._stages(ticks)[0]:
            values = _difference(values, stage)
        return values

    def undo(
        self, differences: Floats, given: NDArray[np.bool_], levels: Floats, ticks: Integers
    ) -> Floats:
        """Sum up the `given` differences from the `levels` known in other rows, or give NaN."""
        stages, lasting = self._stages(ticks)
        given = given & np.isin(np.arange(len(given)), lasting)
        known = [levels]
        for stage in stages[:-1]:
            known.append(_difference(known[-1], stage))
        for stage, values in zip(reversed(stages), reversed(known), strict=False):
            values = values.copy()
            for chain in stage:
                edges = np.flatnonzero(np.diff(given[chain], append=False)).reshape(-1, 2)
                for anchor, last in edges:
                    run = chain[anchor + 1 : last + 1]
                    values[run] = np.append(values[chain[anchor]], differences[run]).cumsum()[1:]
            differences = values
        return differences


def _difference(values: Floats, stage: Stage) -> Floats:
    differences = np.full(len(values), np.nan)
    for chain in stage:
        linked = values[chain]
        differences[chain[1:]] = linked[1:] - linked[:-1]
    return differences
