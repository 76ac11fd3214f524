"""The limiting laws of the textbook statistics, which give their asymptotic p-values.

Most have no formula. `limiting_laws.csv` holds their quantiles, which studies/limiting_laws.py
simulates, and a p-value is interpolated between those on the normal scale.
"""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Protocol

import numpy as np
from scipy.special import chdtrc, chdtri, ndtr, ndtri

from .._core.types import Floats

SMALLEST_TABULATED = 0.001


class Law(Protocol):
    def pvalue(self, statistic: float) -> float: ...

    def critical(self, level: float) -> float: ...


@dataclass(frozen=True)
class ChiSquared:
    degrees_of_freedom: int

    def pvalue(self, statistic: float) -> float:
        return float(chdtrc(self.degrees_of_freedom, statistic))

    def critical(self, level: float) -> float:
        return float(chdtri(self.degrees_of_freedom, level))


@dataclass(frozen=True)
class Tabulated:
    """Beyond its outermost quantiles, a p-value is a bound."""

    scores: Floats  # the normal quantiles at the same probabilities
    quantiles: Floats
    sign: int  # 1 if small values reject, and -1 if large ones do

    def pvalue(self, statistic: float) -> float:
        return round(float(ndtr(self.sign * np.interp(statistic, self.quantiles, self.scores))), 6)

    def critical(self, level: float) -> float:
        return float(np.interp(self.sign * ndtri(level), self.scores, self.quantiles))


@cache
def _table() -> dict[tuple[str, str, int], Tabulated]:
    text = files(__package__).joinpath("limiting_laws.csv").read_text("ascii")
    header, *rows = csv.reader(text.splitlines())
    scores = ndtri(np.array(header[4:], float))
    return {
        (statistic, terms, int(count)): Tabulated(
            scores, np.array(quantiles, float), 1 if tail == "left" else -1
        )
        for statistic, terms, count, tail, *quantiles in rows
    }


def tabulated(statistic: str, terms: str, n_walks: int = 1) -> Law | None:
    """None if the table has no such law, as for over 12 random walks."""
    return _table().get((statistic, terms, n_walks))
