"""A trend with breaks. Its terms are 1, t, and for a break after row b, 1{t > b} and (t - b)+.

Each `kind` of break uses some of those terms. They are fitted by GLS, to quasi-differences at the
root 1 - c / n, with the c of that kind's `LOCAL_ALTERNATIVE`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._core.least_squares.break_terms import best_candidate, fill_inverses
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats

LOCAL_ALTERNATIVE = {"both": 17.6, "level": 13.5, "slope": 17.6, "crash": 13.5}
_WITH_TWO_BENDS = 21.5  # Harvey, Leybourne and Taylor (2013)
# Whether each kind has a slope, and whether its breaks shift and bend it.
_SHAPES = {
    "both": (True, True, True),
    "level": (False, True, False),
    "slope": (True, False, True),
    "crash": (True, True, False),
}
_ROOTS = np.array([0.0, 0.3, 0.6, 0.8, 0.9, 0.97])


def bends(kind: str) -> bool:
    return _SHAPES[kind][2]


def _used_terms(kind: str, n_breaks: int) -> NDArray[np.intc]:
    sloped, *of_break = _SHAPES[kind]
    return np.flatnonzero([True, sloped, *of_break * n_breaks]).astype(np.intc)


def _quasi_differences(rows: Floats, root: float) -> Floats:
    return np.concatenate([rows[..., :1], rows[..., 1:] - root * rows[..., :-1]], axis=-1)


def fit_broken_trend(levels: Floats, dates: Sequence[int], kind: str, root: float) -> Floats:
    t = np.arange(len(levels), dtype=float)
    of_breaks = [term for date in dates for term in (t > date, np.maximum(t - date, 0))]
    terms = np.array([np.ones(len(t)), t, *of_breaks])[_used_terms(kind, len(dates))]
    return (
        least_squares(_quasi_differences(terms, root), _quasi_differences(levels, root))[0] @ terms
    )


@dataclass(frozen=True)
class BreakSearch:
    """The dates at which a trend may break: the `known` ones, or any that keep their `margin`."""

    n: int
    kind: str
    margin: int  # from the ends and between two breaks
    n_breaks: int = 1
    known: tuple[int, ...] = ()

    @property
    def root(self) -> float:
        """That of the quasi-differences for GLS."""
        two_bends = self.n_breaks == 2 and bends(self.kind)
        return 1 - (_WITH_TWO_BENDS if two_bends else LOCAL_ALTERNATIVE[self.kind]) / self.n

    def candidates(self) -> NDArray[np.intc]:
        """A row of dates for each."""
        if self.known:
            return np.array([self.known], np.intc)
        count = self.n - 2 * self.margin
        places = np.triu_indices(count, self.margin) if self.n_breaks == 2 else [np.arange(count)]
        return np.column_stack(places).astype(np.intc) + self.margin

    def inverses(self) -> Floats:
        """Those of each candidate's cross products, in levels and then at `root`."""
        candidates, size = self.candidates(), 2 + 2 * self.n_breaks
        inverses = np.zeros((2, len(candidates), size, size))
        for root, out in zip((0.0, self.root), inverses, strict=True):
            fill_inverses(candidates, self._terms, self.n, root, out)
        return inverses

    def best_dates(self, levels: Floats) -> tuple[int, ...]:
        """The dates of least squares, over autoregressive roots too (Harvey and Leybourne 2014).

        Levels date a break well if the series is stationary, and differences if it is not.
        """
        candidates = self.candidates()
        return tuple(candidates[best_candidate(levels, candidates, self._terms, _ROOTS)].tolist())

    @property
    def _terms(self) -> NDArray[np.intc]:
        return _used_terms(self.kind, self.n_breaks)
