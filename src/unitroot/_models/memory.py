"""Two simple rivals, fitted before the test, that show where its lag rule would go wrong.

A series that reverts fast and a walk whose steps nearly cancel both draw MAIC into many lags. That
costs the first its power, and does not quite save the second's size.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._constants import tuning
from .._core.description.moving_average import innovations
from .._core.least_squares.gram_schmidt import least_squares
from .._core.replicates.statistic import LagRule
from .._core.types import Floats
from .lags import LagChoice
from .volatility import slow_weights

_GRID = np.array([0, 0.2, 0.4, 0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97, 1])


@dataclass(frozen=True)
class Memory:
    is_short: bool = False  # an AR(1) of the level fits far better than any walk with MA(1) steps
    is_very_short: bool = False  # and it reverts within a few rows
    moving_average: float = 0.0  # that of the best such walk, if it wins and is strong
    at_limit: bool = False  # the steps may cancel more than that


def find_memory(detrended: Floats, diffs: Floats, fitted: bool = False) -> Memory:
    """`fitted` marks what a search or a regression has left, which flatters the first rival."""
    weights = slow_weights(diffs)
    rows = np.array([weights, detrended[:-1] * weights])
    coef, errors, _ = least_squares(rows, np.diff(detrended) * weights)
    if coef[1] > tuning.WEAK_PHI:
        return Memory()
    thetas = _GRID * -max(
        1 - tuning.NEAREST_MOVING_AVERAGE / math.sqrt(len(detrended)), -tuning.STRONG_MOVING_AVERAGE
    )
    walks = ((innovations(diffs, thetas) * weights) ** 2).sum(axis=1)
    needed = tuning.DECISIVE_DEVIANCE
    if fitted:  # but no fit makes white noise of a walk
        needed = (
            tuning.DECISIVE_DEVIANCE / 2
            if coef[1] < tuning.NOISE_PHI
            else tuning.DECISIVE_DEVIANCE + tuning.FITTING_DEVIANCE
        )
    if errors @ errors < walks.min() * math.exp(-needed / len(diffs)):
        return Memory(is_short=True, is_very_short=bool(coef[1] < tuning.FAST_PHI))
    theta = float(thetas[walks.argmin()])
    return (
        Memory(moving_average=theta, at_limit=bool(theta == thetas[-1]))
        if theta <= tuning.STRONG_MOVING_AVERAGE
        else Memory()
    )


def has_short_memory(residuals: Floats) -> bool:
    """Whether the residuals of a search or a regression plainly have short memory."""
    return find_memory(residuals, np.diff(residuals), fitted=True).is_very_short


def for_fitted_residuals(choice: LagChoice, residuals: Floats) -> LagChoice:
    """BIC in place of MAIC, if the residuals have short memory."""
    if choice.rule == LagRule.MAIC and has_short_memory(residuals):
        return replace(choice, rule=LagRule.BIC)
    return choice
