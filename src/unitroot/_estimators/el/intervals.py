"""Confidence intervals for the root, by inverting a likelihood ratio.

The interval holds the roots whose ratio is under the chi-squared critical value. Each end is
bracketed by steps that double, and then found by Brent's method.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri

from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from .scores import ProfileEquations, SingleEquation

_FARTHEST_ROOT = 4.0


def _falling_zero(function: Callable[[float], float], start: float, step: float) -> float:
    """The zero of a falling function that is nearest to `start`; infinite if there is none."""
    inside, sign = start, math.copysign(1, function(start))
    step *= sign
    while abs(inside) < _FARTHEST_ROOT:
        outside = inside + step
        if sign * function(outside) <= 0:
            return float(brentq(function, inside, outside, xtol=1e-6 * abs(step)))
        inside, step = outside, 2 * step
    return sign * math.inf


def root_interval(
    equation: SingleEquation | ProfileEquations, guess: float, level: float
) -> Floats:
    """The signed ratio falls through zero as the root passes its estimate, near `guess`."""

    def excess(target: float, root: float) -> float:
        return min(max(equation.signed_ratio(root), -1e6), 1e6) - target

    levels, bound = equation.rows.level, float(chdtri(1, 1 - level))
    reach = float(np.abs(levels).max()) * math.sqrt(len(levels))
    step = 1 / min(max(reach, 10), 1e15)
    guess = min(max(guess, -2.0), 2.0)
    low, high = sorted(_falling_zero(partial(excess, t), guess, step) for t in (bound, -bound))
    if math.isinf(low) and low == high:
        raise UnusableSeriesError(
            f"has every root rejected at level {level:g}, so its interval is empty. Use a higher "
            "level, or centering='recursive'."
        )
    return np.array([low, high])
