"""P-values and critical values, from replicates or from a limiting law."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import bdtr, bdtrc, chdtrc, chdtri, ndtr, ndtri

from .._constants import tolerances
from .._core.description.ranks import kth_largest
from .._core.types import Floats
from .._data.problems import Notes
from .limiting_laws import Law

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
    excuses: Callable[[float], Notes] | None = None  # and only if it does not, at that level
    settings: dict[str, object] = field(default_factory=dict)  # those chosen from the data
    law: Law | None = None  # the limiting one, if this is a textbook statistic with replicates

    def notes_at(self, alpha: float, *, rejects: bool) -> Notes:
        if rejects:
            return self.notes + self.doubts()
        return self.notes + (self.excuses(alpha) if self.excuses else ())

    @property
    def pvalue(self) -> float:
        if isinstance(self.reference, str):
            return _Limit(self.reference).pvalue(self.statistic, self.tail)
        return min(self.sides * (1 + self.n_beyond) / (1 + len(self.reference)), 1.0)

    @property
    def asymptotic_pvalue(self) -> float | None:
        if isinstance(self.reference, str):
            return self.pvalue
        return None if self.law is None else self.law.pvalue(self.statistic)

    def asymptotic_size(self, alpha: float) -> float | None:
        """The share of replicates that the limiting law rejects, if its verdict differs."""
        if self.law is None or (self.law.pvalue(self.statistic) <= alpha) == (self.pvalue <= alpha):
            return None
        sign = 1 if self.tail == "right" else -1
        return float(np.mean(sign * np.asarray(self.reference) > sign * self.law.critical(alpha)))

    @property
    def sides(self) -> int:
        return 2 if self.tail == "both" else 1

    @cached_property
    def n_beyond(self) -> int:
        """The replicates that are at least as extreme as the statistic, or tie with it."""
        replicates = np.asarray(self.reference)
        low, high = sorted(self.statistic / (1 + tie) for tie in (tolerances.TIE, -tolerances.TIE))
        left = len(replicates) if self.tail == "right" else np.count_nonzero(replicates <= high)
        right = len(replicates) if self.tail == "left" else np.count_nonzero(replicates >= low)
        return int(min(left, right))

    def is_settled(self, alpha: float) -> bool:
        """Whether more replicates would hardly ever change the verdict."""
        total, beyond, share = len(self.reference), self.n_beyond, alpha / self.sides
        if self.sides * (1 + beyond) / (1 + total) <= alpha:
            return bool(bdtr(beyond, total, share) < tolerances.UNSETTLED)
        return bool(beyond and bdtrc(beyond - 1, total, share) < tolerances.UNSETTLED)

    def critical_values(self, alpha: float) -> CriticalValues:
        """At the usual levels and at `alpha`."""
        reference = self.reference
        law = _Limit(reference) if isinstance(reference, str) else _Resampled(reference)
        levels = sorted({*_USUAL_LEVELS, alpha})
        if self.tail == "both":
            return {
                level_name(a): (law.critical(a / 2, "left"), law.critical(a / 2, "right"))
                for a in levels
            }
        return {level_name(a): law.critical(a, self.tail) for a in levels}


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
    values = kth_largest(replicates, rank)
    return np.maximum(values * (1 + tolerances.TIE), values * (1 - tolerances.TIE))


class _Resampled:
    """The critical values that go with (1 + replicates at least as extreme) / (1 + B).

    Each is a replicate that is moved outward by the tolerance for ties, so that a statistic lies
    beyond one exactly when its p-value is that small.
    """

    def __init__(self, replicates: Floats) -> None:
        self.ordered = np.sort(replicates)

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
        if tail == "both":
            return min(2 * float(ndtr(-abs(statistic))), 1.0)
        return float(ndtr(statistic if tail == "left" else -statistic))

    def critical(self, level: float, tail: str) -> float:
        if self.name == "chi2":
            return float(chdtri(1, level))
        return float(ndtri(level)) * (1 if tail == "left" else -1)


def zero_below(values: Floats | float, resolution: Floats | float) -> Floats:
    """Exact zeros in place of their rounding errors, so that they tie with one another."""
    return np.where(np.abs(values) <= resolution, 0.0, values)
