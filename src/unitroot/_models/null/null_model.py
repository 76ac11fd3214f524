"""How the rebuilding bootstraps make a series from a fitted model.

A `NullModel` is plain data, which one kernel turns into replicates for any statistic. The functions
here fit its parts: a stable autoregression of the differences (the *sieve*), a block length, and a
drift.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..._constants import tolerances
from ..._core.description.roots import roots_within
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.replicates.null_model import Scheme, SeriesRebuilder
from ..._core.replicates.rebuilding import RebuildingKernel
from ..._core.replicates.statistic import Statistic
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError
from ..description.stationarity import long_run_variance
from ..description.volatility import slow_weights
from ..regression.autoregression import lagged_differences

EVIDENT_DRIFT = 3.0  # a squared t ratio


@dataclass(frozen=True)
class NullModel:
    """Rebuild a series: resample `residuals`, recolour them by `ar`, and sum from `start`."""

    scheme: Scheme
    residuals: Floats
    length: int
    start: float = 0.0
    ar: Floats = field(default_factory=lambda: np.empty(0))
    block_length: int = 1
    period: int | None = None  # of a seasonal pattern that is then estimated and taken out
    pull: float = 0.0  # phi, for a null under which the series is stationary
    drift: float | Floats = 0.0  # added to each difference of a walk; or one for each
    stride: int = 1  # the lag at which the series is differenced
    moving_average: float = 0.0  # at that lag
    burn_in: int = 0  # leading values that are built and dropped
    dates: Integers | None = None  # of the differences; series that share a date share its draw
    flat: NDArray[np.bool_] | None = None  # the differences of a walk that stay zero

    @property
    def memory(self) -> float:
        """The dependent wild signs' autocorrelation, which is 0.01 a block length apart."""
        return float(0.01 ** (1 / self.block_length))

    def kernels(self, make_statistic: Callable[[], Statistic]) -> Callable[[], RebuildingKernel]:
        """What makes a kernel for each thread, which needs a statistic of its own too."""
        return partial(_new_kernel, self, make_statistic)


def _new_kernel(null_model: NullModel, make_statistic: Callable[[], Statistic]) -> RebuildingKernel:
    return RebuildingKernel(SeriesRebuilder(null_model), make_statistic())


def with_stable_roots(ar: Floats) -> Floats:
    """Shrink any roots by which the differences would explode. `ar` is (series, lag, series)."""
    k, lags, _ = ar.shape
    if np.abs(ar).sum(axis=(1, 2)).max() <= tolerances.LARGEST_ROOT:
        return ar
    companion = np.eye(k * lags, k=-k)
    companion[:k] = ar.reshape(k, -1)
    shrinkage = min(tolerances.LARGEST_ROOT / np.abs(np.linalg.eigvals(companion)).max(), 1.0)
    return ar * (shrinkage ** np.arange(1, lags + 1))[:, None]


def stable_ar(psi: Floats) -> Floats:
    """The same for one series."""
    return (
        psi
        if roots_within(psi, tolerances.LARGEST_ROOT)
        else with_stable_roots(psi[None, :, None]).ravel()
    )


def check_takes_blocks(scheme: str, block_length: int | None) -> None:
    if block_length is not None and scheme not in ("block", "dependent-wild"):
        raise ValueError(
            f"block_length={block_length} has no use with bootstrap={scheme!r}; "
            "set bootstrap='block', or leave it None."
        )


def choose_block_length(block_length: int | None, n: int) -> int:
    if block_length is None:
        return math.ceil(n ** (1 / 3) - tolerances.WHOLE)
    if block_length > (n - 1) // 2:
        raise UnusableSeriesError(
            f"has {n} observations, too few for block_length={block_length}. "
            f"Use at most {(n - 1) // 2}, so that a replicate has two blocks."
        )
    return int(block_length)


def centre_for_blocks(diffs: Floats, block_length: int) -> Floats:
    """Subtract the mean over all overlapping blocks, in which the ends are drawn less often."""
    sums = np.append(0.0, diffs.cumsum())
    return diffs - (sums[block_length:] - sums[:-block_length]).mean() / block_length


def own_lags_fit(
    diffs: Floats, lags: int, *, constant: bool, weighted: bool = True
) -> tuple[Floats, Floats]:
    """The coefficients of the differences on their own lags, and a residual for each.

    The first residuals come from lags of zero, lest early volatility be left out. Unless told
    otherwise, the fit discounts wild stretches, which would decide it alone.
    """
    diffs = diffs - diffs.mean() if constant else diffs
    if not lags:
        return diffs[:0], diffs
    lagged = lagged_differences(np.concatenate([np.zeros(lags), diffs]), lags)
    weights = slow_weights(diffs) if weighted else 1.0
    psi = least_squares((lagged * weights)[:, lags:], (diffs * weights)[lags:])[0]
    return psi, diffs - psi @ lagged


def evident_lags(diffs: Floats, most: int = 3) -> int:
    """The short order that the differences plainly need, by Schwarz's criterion.

    A test's own rule takes fewest lags in just the samples that seem to revert. Replicates built
    on those alone would lack the correlation that made them seem so.
    """
    n, scores = len(diffs), []
    weighted = diffs * slow_weights(diffs)
    bound = 2 * float(np.quantile(np.abs(weighted), 0.8)) or math.inf  # outliers must not decide
    weighted = np.clip(weighted, -bound, bound)
    for lags in range(min(most, n // 10) + 1):
        residuals = own_lags_fit(weighted, lags, constant=False, weighted=False)[1]
        scores.append(
            n * math.log(max(float(residuals @ residuals), tolerances.TINY)) + lags * math.log(n)
        )
    return int(np.argmin(scores))


def evident_drift(diffs: Floats, squared_t_ratio: float = EVIDENT_DRIFT) -> float:
    """The mean difference, with calm ones counting most; or 0 if chance may explain it."""
    weights = slow_weights(diffs - np.median(diffs)) ** 2
    weights /= weights.sum()
    mean, n = float(weights @ diffs), len(diffs)
    variance = n * long_run_variance(weights * (diffs - mean), int(n ** (1 / 3)))
    return mean if mean**2 > squared_t_ratio * variance else 0.0
