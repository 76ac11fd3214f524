"""Whether a series has short memory, for which MAIC takes needless lags and loses power."""

import math
from dataclasses import replace

import numpy as np

from .._constants import tuning
from .._core.description.moving_average import innovations
from .._core.least_squares.gram_schmidt import least_squares
from .._core.replicates.statistic import LagRule
from .._core.types import Floats
from .lags import LagChoice
from .volatility import slow_weights

_GRID = np.array([0, 0.2, 0.4, 0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97, 1])


def _first_order_fit(detrended: Floats, weights: Floats) -> tuple[float, Floats]:
    rows = np.array([weights, detrended[:-1] * weights])
    coef, errors, _ = least_squares(rows, np.diff(detrended) * weights)
    return float(coef[1]), errors


def may_have_short_memory(detrended: Floats) -> bool:
    """A quick look that spares most random walks the odds of stationarity."""
    phi = _first_order_fit(detrended, slow_weights(np.diff(detrended)))[0]
    return phi < min(tuning.WEAK_PHI, -tuning.WEAK_PULL / len(detrended))


def has_short_memory(residuals: Floats, deviance: float = 0.0) -> bool:
    """Whether the residuals of a break's search or of a cointegrating regression plainly have.

    The odds of stationarity make no allowance for such a fit. So an AR(1) must beat every random
    walk with MA(1) differences by more than the fit gains by chance, and by `deviance`.
    """
    diffs = np.diff(residuals)
    weights = slow_weights(diffs)
    phi, errors = _first_order_fit(residuals, weights)
    if phi >= tuning.FAST_PHI:
        return False
    nearest = 1 - tuning.NEAREST_MOVING_AVERAGE / math.sqrt(len(residuals))
    thetas = _GRID * -max(nearest, tuning.STRONG_MOVING_AVERAGE)
    walks = ((innovations(diffs, thetas) * weights) ** 2).sum(axis=1)
    needed = tuning.NOISE_DEVIANCE if phi < tuning.NOISE_PHI else tuning.FITTING_DEVIANCE
    return bool(errors @ errors < walks.min() * math.exp(-max(needed, deviance) / len(diffs)))


def for_fitted_residuals(choice: LagChoice, residuals: Floats) -> LagChoice:
    """BIC in place of MAIC, if the residuals have short memory."""
    if choice.rule == LagRule.MAIC and has_short_memory(residuals):
        return replace(choice, rule=LagRule.BIC)
    return choice
