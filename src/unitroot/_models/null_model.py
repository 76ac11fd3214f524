"""How the rebuilding bootstraps make a series from a fitted model."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._core.least_squares.gram_schmidt import least_squares
from .._core.replicates.null_model import Scheme, SeriesRebuilder
from .._core.replicates.rebuilding import RebuildingKernel
from .._core.replicates.statistic import Statistic
from .._core.types import Floats, Integers
from .._data.parameters import check_integer
from .._data.problems import UnusableSeriesError
from .autoregression import lagged_steps, largest_root

_LARGEST_AR_ROOT = 0.999


@dataclass(frozen=True)
class NullModel:
    """How a series is rebuilt: resample `residuals`, recolour them by `ar`, and sum from `start`."""

    scheme: Scheme
    residuals: Floats
    length: int
    start: float = 0.0
    ar: Floats = field(default_factory=lambda: np.empty(0))
    block_length: int = 1
    period: int | None = None  # of a seasonal pattern that is then estimated and taken out
    pull: float = 0.0  # phi, for a null under which the series reverts
    drift: float = 0.0  # added to each step of a walk
    stride: int = 1  # each step leads on from the value this many rows back
    seasonal_ma: float = 0.0  # at that lag
    burn_in: int = 0  # leading values that are built and dropped
    dates: Integers | None = None  # of the steps; series that share a date share its draw

    @property
    def memory(self) -> float:
        """The dependent wild multipliers' autocorrelation, which is 0.01 a block length apart."""
        return float(0.01 ** (1 / self.block_length))

    def kernel(self, statistic: Statistic) -> RebuildingKernel:
        return RebuildingKernel(SeriesRebuilder(self), statistic)


def stable_ar(psi: Floats) -> Floats:
    """Pull the roots inside the unit circle if need be, so that the steps cannot explode."""
    if np.abs(psi).sum() <= _LARGEST_AR_ROOT or (root := largest_root(psi)) <= _LARGEST_AR_ROOT:
        return psi
    return psi * (_LARGEST_AR_ROOT / root) ** np.arange(1, len(psi) + 1)


def check_block_length(block_length: Any) -> None:
    if block_length is not None:
        check_integer("block_length", block_length, 1)


def choose_block_length(block_length: int | None, n: int) -> int:
    if block_length is None:
        return math.ceil(n ** (1 / 3) - 1e-9)
    if block_length > (n - 1) // 2:
        raise UnusableSeriesError(
            f"has {n} rows, too few for block_length={block_length}. "
            f"Use at most {(n - 1) // 2}, so that a replicate has two blocks."
        )
    return int(block_length)


def centre_for_blocks(steps: Floats, block_length: int) -> Floats:
    """Subtract the mean over all overlapping blocks, in which the ends are drawn less often."""
    sums = np.append(0.0, steps.cumsum())
    return steps - (sums[block_length:] - sums[:-block_length]).mean() / block_length


def own_lags_fit(steps: Floats, lags: int, constant: bool) -> tuple[Floats, Floats]:
    """The coefficients of the steps on their own lags, and a residual for every step.

    The first residuals come from lags of zero, lest early volatility be left out.
    """
    steps = steps - steps.mean() if constant else steps
    if not lags:
        return steps[:0], steps
    lagged = lagged_steps(np.concatenate([np.zeros(lags), steps]), lags)
    psi = least_squares(lagged[:, lags:], steps[lags:])[0]
    return psi, steps - psi @ lagged
