"""P-values and critical values, from replicates or from a limiting law.

A test's `_evaluate` returns `Evidence`, which knows no level yet. With B replicates the p-value is
(1 + those at least as extreme) / (1 + B), which is never zero and is valid for any B (Davison and
Hinkley 1997). Critical values are defined so as always to agree with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.special import bdtr, bdtrc, chdtrc, chdtri, ndtr, ndtri

from .._constants import tolerances
from .._core.description.ranks import count_beyond, kth_largest
from .._core.types import Floats
from .._data.problems import Notes
from .limiting_laws import SMALLEST_TABULATED, Law

TAILS = {"stationary": "left", "explosive": "right", "two-sided": "both"}
_USUAL_LEVELS = (0.01, 0.05, 0.1)

CriticalValues = dict[str, float | tuple[float, float]]


@lru_cache(maxsize=64)
def level_name(level: float) -> str:
    return f"{100 * level:g}%"


@dataclass
class Evidence:
    """What a test found, before a level is chosen."""

    statistic: float
    tail: str  # where the statistic rejects: "left", "right" or "both"
    reference: Floats | str  # the replicates, or the limiting law: "normal" or "chi2"
    n_redraws: int = 0
    notes: Notes = ()
    doubts: Callable[[], Notes] = tuple  # further notes, sought only if the test rejects
    lost_power: Callable[[float], Notes] | None = None  # why it may have failed to, at that level
    settings: dict[str, object] = field(default_factory=dict)  # those chosen from the data
    law: Law | None = None  # the limiting one, if this is a textbook statistic with replicates

    def notes_at(self, alpha: float, *, rejects: bool) -> Notes:
        if rejects:
            return self.notes + self.doubts()
        return self.notes + (self.lost_power(alpha) if self.lost_power else ())

    def change_in(self, other: "Evidence", alpha: float) -> str | None:
        """The finding that comes out otherwise in the `other`, if any does."""
        return "verdict" if (self.pvalue <= alpha) != (other.pvalue <= alpha) else None

    @property
    def pvalue(self) -> float:
        if isinstance(self.reference, str):
            return _limit_pvalue(self.reference, self.statistic, self.tail)
        return min(self.sides * (1 + self.n_beyond) / (1 + len(self.reference)), 1.0)

    @property
    def asymptotic_pvalue(self) -> float | None:
        if isinstance(self.reference, str):
            return self.pvalue
        return None if self.law is None else self.law.pvalue(self.statistic)

    def asymptotic_size(self, alpha: float) -> float | None:
        """The share of replicates that the limiting law rejects, if its verdict differs."""
        if alpha < SMALLEST_TABULATED:
            return None
        if self.law is None or (self.law.pvalue(self.statistic) <= alpha) == (self.pvalue <= alpha):
            return None
        sign = 1 if self.tail == "right" else -1
        return float(np.mean(sign * np.asarray(self.reference) > sign * self.law.critical(alpha)))

    @property
    def sides(self) -> int:
        return 2 if self.tail == "both" else 1

    @property
    def n_beyond(self) -> int:
        """The replicates that are at least as extreme as the statistic, or tie with it."""
        low, high = self.statistic / (1 + tolerances.TIE), self.statistic / (1 - tolerances.TIE)
        assert not isinstance(self.reference, str)
        left, right = count_beyond(self.reference, *((low, high) if low < high else (high, low)))
        return left if self.tail == "left" else right if self.tail == "right" else min(left, right)

    def is_settled(self, alpha: float) -> bool:
        """Whether more replicates would hardly ever change the verdict."""
        return _is_settled(self.n_beyond, len(self.reference), self.sides, alpha)

    def critical_values(self, alpha: float) -> CriticalValues:
        """At the usual levels and at `alpha`."""
        if isinstance(self.reference, str):
            return dict(_limit_critical_values(self.reference, self.tail, alpha))
        ordered = self.reference.copy()
        ordered.sort()
        ranks = _ranks_at(alpha, self.sides, len(ordered))
        if self.tail == "both":
            return {
                name: (_critical(ordered, r, 1), _critical(ordered, r, -1)) for name, r in ranks
            }
        sign = 1 if self.tail == "left" else -1
        return {name: _critical(ordered, rank, sign) for name, rank in ranks}


@lru_cache(maxsize=4096)
def _is_settled(beyond: int, total: int, sides: int, alpha: float) -> bool:
    if sides * (1 + beyond) / (1 + total) <= alpha:
        return bool(bdtr(beyond, total, alpha / sides) < tolerances.UNSETTLED)
    return bool(beyond and bdtrc(beyond - 1, total, alpha / sides) < tolerances.UNSETTLED)


def _levels(alpha: float) -> list[float]:
    return sorted({*_USUAL_LEVELS, alpha})


@lru_cache(maxsize=64)
def _ranks_at(alpha: float, sides: int, n_replicates: int) -> list[tuple[str, int]]:
    return [(level_name(a), _rank_at(a / sides, n_replicates + 1)) for a in _levels(alpha)]


def _rank_at(level: float, total: int) -> int:
    rank = math.floor(level * total) + 1
    while rank / total > level:
        rank -= 1
    return rank


def upper_critical_values(replicates: Floats, level: float) -> Floats:
    """The right-tailed critical value of each column, as `_critical` would give it."""
    rank = _rank_at(level, len(replicates) + 1)
    if rank == 0:
        return np.full(replicates.shape[1], np.inf)
    values = kth_largest(replicates, rank)
    return np.maximum(values * (1 + tolerances.TIE), values * (1 - tolerances.TIE))


def _critical(ordered: Floats, rank: int, sign: int) -> float:
    """The critical value that goes with (1 + replicates at least as extreme) / (1 + B).

    It is a replicate, counted from the left if `sign` is 1, that is moved outward by the tolerance
    for ties. So a statistic lies beyond it exactly when its p-value is that small.
    """
    if rank == 0:
        return -sign * math.inf
    value = ordered.item(rank - 1 if sign > 0 else -rank)
    return value * (1 + tolerances.TIE if sign * value < 0 else 1 - tolerances.TIE)


def _limit_pvalue(law: str, statistic: float, tail: str) -> float:
    if law == "chi2":
        return float(chdtrc(1, statistic))
    if tail == "both":
        return min(2 * float(ndtr(-abs(statistic))), 1.0)
    return float(ndtr(statistic if tail == "left" else -statistic))


@lru_cache(maxsize=64)
def _limit_critical_values(law: str, tail: str, alpha: float) -> CriticalValues:
    def critical(level: float) -> float | tuple[float, float]:
        if law == "chi2":
            return float(chdtri(1, level))
        if tail == "both":
            return float(ndtri(level / 2)), -float(ndtri(level / 2))
        return float(ndtri(level)) * (1 if tail == "left" else -1)

    return {level_name(level): critical(level) for level in _levels(alpha)}


def zero_below(values: Floats | float, resolution: Floats | float) -> Floats:
    """Exact zeros in place of their rounding errors, so that they tie with one another."""
    return np.where(np.abs(values) <= resolution, 0.0, values)
