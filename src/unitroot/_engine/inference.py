"""P-values and critical values, from replicates or from a limiting law."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.special import bdtr, chdtrc, chdtri, ndtr, ndtri

from .._constants import tolerances
from .._core.types import Floats
from .._data.problems import Notes

TAILS = {"stationary": "left", "explosive": "right", "two-sided": "both"}
_USUAL_LEVELS = (0.01, 0.05, 0.1)

CriticalValues = dict[str, float | tuple[float, float]]


@lru_cache(maxsize=64)
def level_name(level: float) -> str:
    return f"{100 * level:g}%"


@dataclass(frozen=True)
class Evidence:
    """What a test found, before a level is chosen."""

    statistic: float
    tail: str  # where the statistic rejects: "left", "right" or "both"
    reference: Floats | str  # the replicates, or the limiting law: "normal" or "chi2"
    n_redraws: int = 0
    notes: Notes = ()
    doubts: Callable[[], Notes] = tuple  # further notes, sought only if the test rejects
    excuses: Callable[[], Notes] = tuple  # and only if it does not
    settings: dict[str, object] = field(default_factory=dict)  # those chosen from the data

    def notes_at(self, alpha: float, *, rejects: bool) -> Notes:
        return self.notes + (self.doubts() if rejects else self.excuses())

    @property
    def pvalue(self) -> float:
        return self.decide(0.05)[0]

    def is_settled(self, alpha: float) -> bool:
        """Whether more replicates would hardly ever change the verdict."""
        total, pvalue = len(self.reference), self.pvalue
        sides = 2 if self.tail == "both" else 1
        beyond = round(pvalue / sides * (total + 1)) - 1
        if pvalue <= alpha:
            return bool(bdtr(beyond, total, alpha / sides) < tolerances.UNSETTLED)
        return bool(beyond and 1 - bdtr(beyond - 1, total, alpha / sides) < tolerances.UNSETTLED)

    def decide(self, alpha: float) -> tuple[float, CriticalValues]:
        """The p-value, and the critical values at the usual levels and at `alpha`."""
        law: _Resampled | _Limit
        law = (
            _Limit(self.reference)
            if isinstance(self.reference, str)
            else _Resampled(self.reference)
        )
        levels = sorted({*_USUAL_LEVELS, alpha})
        if self.tail == "both":
            smaller = min(law.pvalue(self.statistic, "left"), law.pvalue(self.statistic, "right"))
            return min(2 * smaller, 1.0), {
                level_name(a): (law.critical(a / 2, "left"), law.critical(a / 2, "right"))
                for a in levels
            }
        critical: CriticalValues = {level_name(a): law.critical(a, self.tail) for a in levels}
        return law.pvalue(self.statistic, self.tail), critical


@lru_cache(maxsize=64)
def _rank_at(level: float, total: int) -> int:
    rank = math.floor(level * total) + 1
    while rank / total > level:
        rank -= 1
    return rank


def upper_critical_values(replicates: Floats, level: float) -> Floats:
    """The right-tailed critical value of each column, as `_Resampled` would give it."""
    rank = _rank_at(level, len(replicates) + 1)
    if rank == 0:
        return np.full(replicates.shape[1], np.inf)
    values = np.partition(replicates, -rank, axis=0)[-rank]
    return np.maximum(values * (1 + tolerances.TIE), values * (1 - tolerances.TIE))


class _Resampled:
    """(1 + replicates at least as extreme) / (1 + B).

    Each replicate is moved outward by a tolerance, so that ties count. The critical values are
    those moved replicates: a statistic lies beyond one exactly when its p-value is that small.
    """

    def __init__(self, replicates: Floats) -> None:
        self.ordered = np.sort(replicates)

    def pvalue(self, statistic: float, tail: str) -> float:
        if tail == "left":
            bound = max(statistic / (1 + tolerances.TIE), statistic / (1 - tolerances.TIE))
            count = int(self.ordered.searchsorted(bound, "right"))
        else:
            bound = min(statistic / (1 + tolerances.TIE), statistic / (1 - tolerances.TIE))
            count = len(self.ordered) - int(self.ordered.searchsorted(bound, "left"))
        return (1 + count) / (1 + len(self.ordered))

    def critical(self, level: float, tail: str) -> float:
        rank = _rank_at(level, len(self.ordered) + 1)
        sign = 1 if tail == "left" else -1
        if rank == 0:
            return -sign * math.inf
        signed = sign * float(self.ordered[rank - 1 if tail == "left" else -rank])
        return sign * min(signed * (1 + tolerances.TIE), signed * (1 - tolerances.TIE))


class _Limit:
    def __init__(self, name: str) -> None:
        self.name = name

    def pvalue(self, statistic: float, tail: str) -> float:
        if self.name == "chi2":
            return float(chdtrc(1, statistic))
        return float(ndtr(statistic if tail == "left" else -statistic))

    def critical(self, level: float, tail: str) -> float:
        if self.name == "chi2":
            return float(chdtri(1, level))
        return float(ndtri(level)) * (1 if tail == "left" else -1)


def zero_below(values: Floats | float, resolution: Floats | float) -> Floats:
    """Exact zeros in place of their rounding errors, so that they tie with one another."""
    return np.where(np.abs(values) <= resolution, 0.0, values)
