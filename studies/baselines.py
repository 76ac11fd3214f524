"""The tests that the papers compare with and the library does not offer."""

from functools import cache

import numpy as np
from scipy import optimize, stats

from unitroot import LADRegressor

NULL_DRAWS = 40_000


def least_squares_statistics(y):
    """n (root - 1) and its t ratio, without an intercept, for series along the last axis."""
    level, steps = y[..., :-1], np.diff(y)
    n, squares, cross = steps.shape[-1], (level**2).sum(axis=-1), (level * steps).sum(axis=-1)
    rss = ((steps - (cross / squares)[..., None] * level) ** 2).sum(axis=-1)
    return n * cross / squares, cross / np.sqrt(squares * rss / (n - 1))


def herce_statistic(y):
    """Herce's combination of the LAD and least squares estimates (Moreno and Romo, eq. 9)."""
    n, level, steps = len(y) - 1, y[:-1], np.diff(y)
    slope = LADRegressor(fit_intercept=False).fit(level[:, None], steps).coef_[0]
    errors = steps - slope * level
    variance, covariance, bandwidth = np.mean(errors**2), np.mean(np.abs(errors)), n**-0.2
    density = np.mean(np.exp(-0.5 * (errors / bandwidth) ** 2)) / (bandwidth * np.sqrt(2 * np.pi))
    combination = 2 * density * variance * n * slope - covariance * least_squares_statistics(y)[0]
    return combination / np.sqrt(variance - covariance**2)


@cache
def _null_tables(n, draws):
    """Dickey and Fuller's t ratio, and Herce's statistic, on normal random walks."""
    rng = np.random.default_rng(0)
    walks = np.pad(rng.standard_normal((draws, n)).cumsum(axis=1), [(0, 0), (1, 0)])
    herce = [herce_statistic(walk) for walk in walks]
    return np.sort(least_squares_statistics(walks)[1]), np.sort(herce)


def equal_tailed(statistic, ordered_null):
    below = np.searchsorted(ordered_null, statistic, side="right")
    return min(2 * (1 + min(below, len(ordered_null) - below)) / (1 + len(ordered_null)), 1.0)


def dickey_fuller(y):
    return equal_tailed(least_squares_statistics(y)[1], _null_tables(len(y) - 1, NULL_DRAWS)[0])


def herce(y):
    return equal_tailed(herce_statistic(y), _null_tables(len(y) - 1, NULL_DRAWS)[1])


def huang(y, order=2):
    """The likelihood test of Huang et al., whose score is bounded by past steps (She, 3.1)."""
    steps = np.diff(y)
    past = np.convolve(steps**2, [0] + [1] * order)[: len(steps)]
    scores = y[:-1] / np.hypot(1, y[:-1]) * steps / np.sqrt(1 + past)
    if not scores.min() < 0 < scores.max():
        return 0.0
    inside = 1 - 1 / len(scores)
    multiplier = optimize.brentq(
        lambda m: np.sum(scores / (1 + m * scores)),
        -inside / scores.max(),
        -inside / scores.min(),
        xtol=1e-300,
        rtol=1e-10,
        maxiter=1000,
    )
    return stats.chi2.sf(2 * np.log1p(multiplier * scores).sum(), 1)
