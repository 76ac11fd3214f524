"""Two simple rivals, fitted before the test, that show where its lag rule would go wrong.

A series that reverts fast and a walk whose steps nearly cancel both draw MAIC into many lags. That
costs the first its power, and does not quite save the second's size.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._core.description.moving_average import innovations
from .._core.least_squares.gram_schmidt import least_squares
from .._core.replicates.statistic import LagRule
from .._core.types import Floats
from .lags import LagChoice
from .volatility import slow_weights

_DECISIVE = 10.0  # in deviance
_FITTING = 15.0  # the deviance that a fitted break or spread gains by chance on a random walk
_PULLING, _FAST, _NOISE = -0.05, -0.25, -0.8  # values of phi
_NEAREST_UNIT = 3.0  # over sqrt(n): a moving average nearer -1 cannot be told from no unit root
_GRID = np.array([0, 0.2, 0.4, 0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97, 1])
_STRONG = -0.6


@dataclass(frozen=True)
class Memory:
    is_short: bool = False  # an AR(1) of the level fits far better than any walk with MA(1) steps
    is_fleeting: bool = False  # and it reverts within a few rows
    moving_average: float = 0.0  # that of the best such walk, if it wins and is strong
    at_limit: bool = False  # the steps may cancel more than that


def find_memory(detrended: Floats, steps: Floats, fitted: bool = False) -> Memory:
    """`fitted` marks what a search or a regression has left, which flatters the first rival."""
    weights = slow_weights(steps)
    rows = np.array([weights, detrended[:-1] * weights])
    coef, errors, _ = least_squares(rows, np.diff(detrended) * weights)
    if coef[1] > _PULLING:
        return Memory()
    thetas = _GRID * -max(1 - _NEAREST_UNIT / math.sqrt(len(detrended)), -_STRONG)
    walks = ((innovations(steps, thetas) * weights) ** 2).sum(axis=1)
    needed = _DECISIVE
    if fitted:  # but no fit makes white noise of a walk
        needed = _DECISIVE / 2 if coef[1] < _NOISE else _DECISIVE + _FITTING
    if errors @ errors < walks.min() * math.exp(-needed / len(steps)):
        return Memory(is_short=True, is_fleeting=bool(coef[1] < _FAST))
    theta = float(thetas[walks.argmin()])
    return (
        Memory(moving_average=theta, at_limit=bool(theta == thetas[-1]))
        if theta <= _STRONG
        else Memory()
    )


def reverts_fast(rest: Floats) -> bool:
    """Whether what a search or a regression has left plainly reverts within a few rows."""
    return find_memory(rest, np.diff(rest), fitted=True).is_fleeting


def for_fitted_rest(choice: LagChoice, rest: Floats) -> LagChoice:
    """BIC in place of MAIC, if the rest reverts fast."""
    if choice.rule == LagRule.MAIC and reverts_fast(rest):
        return replace(choice, rule=LagRule.BIC)
    return choice
