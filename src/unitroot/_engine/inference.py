"""P-values and critical values, from replicates or from a limiting law.

A test's plan gives `Evidence`, which knows no level yet. With B replicates the p-value is
(1 + those at least as extreme) / (1 + B), which is never zero and is valid for any B (Davison and
Hinkley 1997). Critical values are defined so as always to agree with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import bdtr, bdtrc, chdtrc, chdtri, ndtr, ndtri

from .._constants import tolerances
from .._core.description.ranks import count_beyond, critical_order_statistics, kth_largest
from .._core.types import Floats
from .limiting_laws import SMALLEST_TABULATED, Law

TAILS = {"stationary": "left", "explosive": "right", "two-sided": "both"}
_USUAL_LEVELS = (0.01, 0.05, 0.1)

CriticalValues = dict[str, float | tuple[float, float]]


@lru_cache(maxsize=64)
def level_name(level: float) -> str:
    return f"{100 * level:g}%"


@dataclass
class Evidence:
    """A statistic beside its null distribution, before a level is chosen."""

    statistic: float
    tail: str  # where the statistic rejects: "left", "right" or "both"
    reference: Floats | str  # the replicates, or the limiting law: "normal" or "chi2"
    settings: dict[str, object] | None = None  # those chosen from the data
    law: Law | None = None  # the limiting one, if this is a textbook statistic with replicates

    def __post_init__(self) -> None:
        statistic, tail = self.statistic, self.tail
        self.sides, self.n_redraws = 2 if tail == "both" else 1, 0
        if isinstance(self.reference, str):
            self.n_resamples = self.n_beyond = 0
            self.pvalue = _limit_pvalue(self.reference, statistic, tail)
            return
        # The replicates beyond the statistic are those that are as extreme, or tie with it.
        low, high = statistic / (1 + tolerances.TIE), statistic / (1 - tolerances.TIE)
        left, right = count_beyond(self.reference, *((low, high) if low < high else (high, low)))
        self.n_beyond = left if tail == "left" else right if tail == "right" else min(left, right)
        self.n_resamples = len(self.reference)
        self.pvalue = self.sides * (1 + self.n_beyond) / (1 + self.n_resamples)
        if self.pvalue > 1:
            self.pvalue = 1.0

    def extend(self, result: Any) -> Any:
        """The test's own kind of result. Evidence that has more to show puts it in here."""
        return result

    def change_in(self, other: "Evidence", alpha: float) -> str | None:
        """The finding that comes out otherwise in the `other`, if any does."""
        return "verdict" if (self.pvalue <= alpha) != (other.pvalue <= alpha) else None

    @property
    def asymptotic_pvalue(self) -> float | None:
        if not self.n_resamples:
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

    def is_settled(self, alpha: float) -> bool:
        """Whether more replicates would hardly ever change the verdict."""
        return _is_settled(self.n_beyond, self.n_resamples, self.sides, alpha)

    def critical_values(self, alpha: float) -> CriticalValues:
        """At the usual levels and at `alpha`."""
        if isinstance(self.reference, str):
            return dict(_limit_critical_values(self.reference, self.tail, alpha))
        names, ranks = _ranks_at(alpha, self.sides, self.n_resamples)
        sign = -1 if self.tail == "right" else 1
        values: Any = critical_order_statistics(self.reference, ranks, sign, tolerances.TIE)
        if self.tail == "both":
            upper = critical_order_statistics(self.reference, ranks, -1, tolerances.TIE)
            values = zip(values, upper, strict=True)
        return dict(zip(names, values, strict=True))


@lru_cache(maxsize=4096)
def _is_settled(beyond: int, total: int, sides: int, alpha: float) -> bool:
    if sides * (1 + beyond) / (1 + total) <= alpha:
        return bool(bdtr(beyond, total, alpha / sides) < tolerances.UNSETTLED)
    return bool(beyond and bdtrc(beyond - 1, total, alpha / sides) < tolerances.UNSETTLED)


def _levels(alpha: float) -> list[float]:
    return sorted({*_USUAL_LEVELS, alpha})


@lru_cache(maxsize=64)
def _ranks_at(alpha: float, sides: int, n_replicates: int) -> tuple[list[str], list[int]]:
    levels = _levels(alpha)
    return list(map(level_name, levels)), [_rank_at(a / sides, n_replicates + 1) for a in levels]


def _rank_at(level: float, total: int) -> int:
    rank = math.floor(level * total) + 1
    while rank / total > level:
        rank -= 1
    return rank


def upper_critical_values(replicates: Floats, level: float) -> Floats:
    """The right-tailed critical value of each column, as `Evidence` would give it."""
    rank = _rank_at(level, len(replicates) + 1)
    if rank == 0:
        return np.full(replicates.shape[1], np.inf)
    values = kth_largest(replicates, rank)
    return np.maximum(values * (1 + tolerances.TIE), values * (1 - tolerances.TIE))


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


def against(statistic: float, tail: str, **more: Any) -> Callable[[Floats], Evidence]:
    """The evidence of the usual plan, whose one kernel gives the statistic's replicates."""
    return lambda replicates: Evidence(statistic, tail, replicates[:, 0], **more)


def zero_below(values: Floats | float, resolution: Floats | float) -> Floats:
    """Exact zeros in place of their rounding errors, so that they tie with one another."""
    return np.where(np.abs(values) <= resolution, 0.0, values)
