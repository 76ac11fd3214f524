"""A trend with one break after row b, whose terms are 1, t, 1{t > b} and (t - b)+."""

import numpy as np

from .._core.least_squares.gram_schmidt import least_squares
from .._core.types import Floats

LOCAL_ALTERNATIVE = {"both": 17.6, "level": 13.5, "slope": 17.6}
_TERMS = {"both": [0, 1, 2, 3], "level": [0, 2], "slope": [0, 1, 3]}
_ROOTS = (0.0, 0.3, 0.6, 0.8, 0.9, 0.97)


def _quasi_differences(rows: Floats, root: float) -> Floats:
    return np.concatenate([rows[..., :1], rows[..., 1:] - root * rows[..., :-1]], axis=-1)


def fit_broken_trend(levels: Floats, date: int, kind: str, root: float) -> Floats:
    t = np.arange(len(levels), dtype=float)
    terms = np.array([np.ones(len(t)), t, t > date, np.maximum(t - date, 0)])[_TERMS[kind]]
    return (
        least_squares(_quasi_differences(terms, root), _quasi_differences(levels, root))[0] @ terms
    )


def _tail_sums(values: Floats) -> tuple[Floats, Floats]:
    """For each b: the sum of the values after it, plain and times t - b."""
    plain = np.append(values[:0:-1].cumsum()[::-1], 0.0)
    return plain, plain[::-1].cumsum()[::-1]


def _products(quasi: Floats, dates: slice, root: float) -> Floats:
    """The inner products of quasi-differences with those of each date's four trend terms."""
    plain, timed = _tail_sums(quasi)
    ramps, following = root * plain + (1 - root) * timed, np.append(quasi[1:], 0.0)
    fixed = quasi[0] + (1 - root) * plain[0], ramps[0]
    shifts = root * following + (1 - root) * plain
    return np.column_stack(np.broadcast_arrays(*fixed, shifts[dates], ramps[dates]))


def break_inverses(n: int, margin: int, kind: str, root: float) -> Floats:
    """The inverse of the terms' cross products at each date, with zeros for absent terms."""
    dates, t = slice(margin, n - margin), np.arange(n, dtype=float)
    gram = np.zeros((n - 2 * margin, 4, 4))
    for term, values in enumerate((np.ones(n), t)):
        gram[:, term] = gram[:, :, term] = _products(_quasi_differences(values, root), dates, root)
    # The last two terms are the first two, begun after the date.
    shift, ramp = _quasi_differences(np.array([np.ones(n), t + 1]), root)
    last = n - 2 - np.arange(n)[dates]
    gram[:, 2, 2], gram[:, 3, 3] = (shift**2).cumsum()[last], (ramp**2).cumsum()[last]
    gram[:, 2, 3] = gram[:, 3, 2] = (shift * ramp).cumsum()[last]
    terms = np.array(_TERMS[kind])
    used = np.ix_(np.arange(len(gram)), terms, terms)
    lengths = np.sqrt(np.diagonal(gram[used], axis1=1, axis2=2))
    scales = lengths[:, :, None] * lengths[:, None, :]
    inverses = np.zeros_like(gram)
    inverses[used] = np.linalg.inv(gram[used] / scales) / scales
    return inverses


def best_date(levels: Floats, margin: int, kind: str) -> int:
    """The date of least squares, over autoregressive roots too (Harvey and Leybourne 2014).

    Levels date a break well if the series reverts, and steps if it does not.
    """
    n, errors = len(levels), []
    for root in _ROOTS:
        quasi = _quasi_differences(levels, root)
        products = _products(quasi, slice(margin, n - margin), root)
        explained = np.einsum(
            "di,dij,dj->d", products, break_inverses(n, margin, kind, root), products
        )
        errors.append(quasi @ quasi - explained)
    return margin + int(np.min(errors, axis=0).argmin())
