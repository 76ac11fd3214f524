"""A trend with breaks. Its terms are 1, t, and for a break after row b, 1{t > b} and (t - b)+."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core.least_squares.gram_schmidt import least_squares
from .._core.types import Floats

LOCAL_ALTERNATIVE = {"both": 17.6, "level": 13.5, "slope": 17.6, "crash": 13.5}
_WITH_TWO_BENDS = 21.5  # Harvey, Leybourne and Taylor (2013)
# Whether each kind has a slope, and whether its breaks shift and bend it.
_SHAPES = {
    "both": (True, True, True),
    "level": (False, True, False),
    "slope": (True, False, True),
    "crash": (True, True, False),
}
_ROOTS = (0.0, 0.3, 0.6, 0.8, 0.9, 0.97)


def bends(kind: str) -> bool:
    return _SHAPES[kind][2]


def _used_terms(kind: str, n_breaks: int) -> NDArray[np.intp]:
    sloped, *of_break = _SHAPES[kind]
    return np.flatnonzero([True, sloped, *of_break * n_breaks])


def _quasi_differences(rows: Floats, root: float) -> Floats:
    return np.concatenate([rows[..., :1], rows[..., 1:] - root * rows[..., :-1]], axis=-1)


def fit_broken_trend(levels: Floats, dates: Sequence[int], kind: str, root: float) -> Floats:
    t = np.arange(len(levels), dtype=float)
    of_breaks = [term for date in dates for term in (t > date, np.maximum(t - date, 0))]
    terms = np.array([np.ones(len(t)), t, *of_breaks])[_used_terms(kind, len(dates))]
    return (
        least_squares(_quasi_differences(terms, root), _quasi_differences(levels, root))[0] @ terms
    )


def _tail_sums(values: Floats) -> tuple[Floats, Floats]:
    """For each b: the sum of the values after it, plain and times t - b."""
    plain = np.append(values[:0:-1].cumsum()[::-1], 0.0)
    return plain, plain[::-1].cumsum()[::-1]


def _products(quasi: Floats, candidates: NDArray[np.intc], root: float) -> Floats:
    """The inner products of quasi-differences with those of each term (row) and candidate."""
    plain, timed = _tail_sums(quasi)
    ramps = root * plain + (1 - root) * timed
    shifts = root * np.append(quasi[1:], 0.0) + (1 - root) * plain
    products = np.empty((2 + 2 * candidates.shape[1], len(candidates)))
    products[0], products[1] = quasi[0] + (1 - root) * plain[0], ramps[0]
    products[2::2], products[3::2] = shifts[candidates.T], ramps[candidates.T]
    return products


def _grams(n: int, candidates: NDArray[np.intc], root: float) -> Floats:
    """The cross products of the terms' quasi-differences: term, term, candidate."""
    t, size = np.arange(n, dtype=float), 2 + 2 * candidates.shape[1]
    grams = np.empty((size, size, len(candidates)))
    for term, values in enumerate((np.ones(n), t)):
        grams[term] = grams[:, term] = _products(_quasi_differences(values, root), candidates, root)
    # A break's two terms are the first two, begun after its date.
    shift, ramp = _quasi_differences(np.array([np.ones(n), t + 1]), root)
    own = np.array([[shift**2, shift * ramp], [shift * ramp, ramp**2]]).cumsum(axis=2)
    for at, dates in zip(range(2, size, 2), candidates.T, strict=True):
        grams[at : at + 2, at : at + 2] = own[..., n - 2 - dates]
    if size > 4:  # after the second date, the first break's terms are 1 and t - b
        grams[2, 4:], grams[3, 4:] = grams[0, 4:], grams[1, 4:] - candidates[:, 0] * grams[0, 4:]
        grams[4:, 2:4] = grams[2:4, 4:].swapaxes(0, 1)
    return grams


def _sweep(grams: Floats, terms: NDArray[np.intp]) -> None:
    """Sweep these terms out of every candidate's matrix; their own block becomes minus its inverse.

    All candidates take each step together, which is far quicker than inverting them one by one.
    """
    for term in terms:
        pivot = grams[term, term].copy()
        row = grams[term] / pivot
        grams -= grams[term, :, None] * row
        grams[term] = grams[:, term] = row
        grams[term, term] = -1 / pivot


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

    def inverses(self, root: float) -> Floats:
        """The inverse of each candidate's cross products, with zeros for absent terms."""
        grams, terms = _grams(self.n, self.candidates(), root), self._terms
        _sweep(grams, terms)
        inverses = np.zeros_like(grams)
        inverses[np.ix_(terms, terms)] = -grams[np.ix_(terms, terms)]
        return inverses.transpose(2, 0, 1)

    def best_dates(self, levels: Floats) -> tuple[int, ...]:
        """The dates of least squares, over autoregressive roots too (Harvey and Leybourne 2014).

        Levels date a break well if the series is stationary, and differences if it is not.
        """
        if self.known:
            return self.known
        candidates, errors = self.candidates(), []
        for root in _ROOTS:
            quasi = _quasi_differences(levels, root)
            products = _products(quasi, candidates, root)
            explained = np.einsum("id,dij,jd->d", products, self.inverses(root), products)
            errors.append(quasi @ quasi - explained)
        return tuple(candidates[np.min(errors, axis=0).argmin()].tolist())

    @property
    def _terms(self) -> NDArray[np.intp]:
        return _used_terms(self.kind, self.n_breaks)
