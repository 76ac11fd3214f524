"""The tails and the local scale of a series' differences.

There are two estimates of scale. `fit_volatility` follows each innovation closely, for
AdaptiveADF's weights. `slow_weights` changes only from block to block, for fits in which a wild
stretch must not decide.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._constants import tolerances
from ..._core.description.differences import block_weights, nth_smallest_size
from ..._core.description.ranks import rank_excursion
from ..._core.description.volatility import tune_filter
from ..._core.types import Floats, Integers

MANY_ZERO_DIFFERENCES = 0.1
VOLATILITY_BLOCK_LENGTH = 20
MOST_VOLATILITY_BLOCKS = 20

_BRIDGE_AT_ONE_PERCENT = 1.63  # for the largest excursion of a Brownian bridge
DEGREES_OF_FREEDOM = (math.inf, 10.0, 5.0, 3.0, 2.0, 1.0)


@dataclass(frozen=True)
class Volatility:
    df: float  # of the Student-t law that fits best; infinite for the normal
    gain: float  # how fast the scale follows the innovations; 0 if it is constant
    scales: Floats  # each from the innovations before its own


def is_mostly_unchanged(diffs: Floats) -> bool:
    tiny = tolerances.NEGLIGIBLE * nth_smallest_size(diffs, 9 * len(diffs) // 10)
    return bool(np.count_nonzero(np.abs(diffs) <= tiny) > MANY_ZERO_DIFFERENCES * len(diffs))


def constant_volatility(errors: Floats) -> Volatility:
    scale = math.sqrt(errors @ errors / len(errors)) or 1.0
    return Volatility(math.inf, 0.0, np.full(len(errors), scale))


def fit_volatility(errors: Floats, choices: tuple[float, ...] = DEGREES_OF_FREEDOM) -> Volatility:
    """Fit the innovations' tails and local scale.

    Many errors of zero would draw the likelihood to a tiny scale, so they get a constant one.
    """
    if is_mostly_unchanged(errors):
        return constant_volatility(errors)
    typical = nth_smallest_size(errors, len(errors) // 2)
    df, gain, scales = tune_filter(errors / typical, choices)
    return Volatility(df, gain, scales * typical)


def slow_weights(diffs: Floats) -> Floats:
    """The inverse of the local scale, too slow to mute the return from a spike."""
    n_blocks = min(max(len(diffs) // VOLATILITY_BLOCK_LENGTH, 1), MOST_VOLATILITY_BLOCKS)
    return block_weights(diffs, n_blocks)


def common_weights(diffs: Floats) -> Floats:
    """The same for several series' differences less their drifts, one series in each row."""
    sizes = np.abs(diffs) / (diffs.std(axis=1, keepdims=True) + tolerances.TINY)
    return slow_weights(sizes.mean(axis=0))


def panel_weights(mean: Floats, departures: Floats, places: Integers) -> Floats:
    """The same for each date of a panel, from its `mean` differences if they fill two blocks.

    In a shorter panel the scale comes from the units' `departures` from that mean, whose dates are
    their `places`.
    """
    if len(mean) >= 2 * VOLATILITY_BLOCK_LENGTH:
        return common_weights((mean - mean.mean())[None])
    counts, n_blocks = np.bincount(places), max(len(departures) // VOLATILITY_BLOCK_LENGTH, 1)
    starts = np.minimum((counts.cumsum() - counts) // VOLATILITY_BLOCK_LENGTH, n_blocks - 1)
    blocks = np.unique(starts, return_inverse=True)[1]  # of whole dates, with enough values each
    sizes = np.bincount(blocks[places], np.abs(departures)) / np.bincount(blocks[places])
    if sizes.min() <= tolerances.SMALLEST_DIVISOR:
        return np.ones(len(mean))
    return np.asarray(sizes.min() / sizes[blocks])


def is_heteroskedastic(levels: Floats) -> bool:
    """Whether the volatility changes, by a CUSUM test on ranks, so that tails do not matter."""
    return rank_excursion(np.abs(levels[1:] - levels[:-1])) > _BRIDGE_AT_ONE_PERCENT


def likelihood_inflation(levels: Floats) -> float:
    """The factor by which heteroskedasticity inflates a Gaussian log-likelihood ratio."""
    if not is_heteroskedastic(levels):
        return 1.0
    variances = slow_weights(np.diff(levels)) ** -2.0
    return float(np.mean(variances**2) / np.mean(variances) ** 2)
