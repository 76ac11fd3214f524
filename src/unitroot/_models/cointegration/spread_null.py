"""The null model of a spread: unrelated random walks whose differences follow an autoregression.

The first regression picks the combination that looks most stationary, so the spread alone cannot be
resampled. All the series are rebuilt, with their correlations and their growth, and the kernel
repeats that regression.

If one series follows another, an autoregression of their differences alone ties them together, and
replicates would be cointegrated too. So the lags are fitted beside the lagged levels, which take up
any relation and are then left out (after Swensen 2006, Econometrica 74).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._constants import tolerances
from ..._core.least_squares.adf import Form
from ..._core.least_squares.gram_schmidt import least_squares, orthonormal_basis
from ..._core.least_squares.spread import SpreadRebuilder
from ..._core.replicates.rebuilding import RebuildingKernel
from ..._core.types import Floats, Integers
from ..description.memory import PanelMemory
from ..description.volatility import common_weights
from ..null.drift import panel_paths, slow_path
from ..null.null_model import evident_drift, with_stable_roots
from ..regression.autoregression import lagged_differences
from ..regression.panel_lags import shrunk_to_mean, sieve_orders
from .spread import SpreadModel

MOST_CROSS_LAGS = 4


@dataclass(frozen=True)
class SpreadNull:
    model: SpreadModel
    residuals: Floats
    ar: Floats  # by series, lag and series
    drifts: Floats
    dates: Integers  # of the differences

    @property
    def has_path(self) -> bool:
        return bool(np.ptp(self.drifts, axis=1).any())

    @classmethod
    def of(cls, model: SpreadModel, *, steady: bool = False) -> "SpreadNull":
        """With a few lags of all series, and as many own lags as the test has."""
        diffs = model.regression.diffs()
        drifts = np.zeros_like(diffs)
        if not steady:
            weights = common_weights(diffs - diffs.mean(axis=1, keepdims=True))
            drifts += slow_path(diffs, np.ones_like(diffs[:1]), weights)
        mean_of = np.mean if model.regression.trend == "ct" else evident_drift
        drifts += np.array([[mean_of(row)] for row in diffs - drifts])
        # A relation ties the levels as they are, with their drifts, so the paths must join them.
        levels = np.vstack([_lagged_levels(diffs), drifts[np.ptp(drifts, axis=1) > 0]])
        diffs -= drifts
        ar = _fit_lags(diffs, _used(len(diffs), _cross_order(diffs, levels), model.lags), levels)[0]
        return cls._with(model, diffs, ar, drifts, np.arange(diffs.shape[1]))

    @classmethod
    def of_panel(
        cls, units: Sequence[SpreadModel], dates: Sequence[Integers], *, steady: bool
    ) -> list["SpreadNull"]:
        """Each variable has the panel's path, and each lag's coefficient is drawn to its mean."""
        diffs, has_trend = [u.regression.diffs() for u in units], units[0].regression.trend == "ct"
        drifts = [np.zeros_like(own) for own in diffs]
        if not steady:
            paths = (panel_paths(variable, dates) for variable in zip(*diffs, strict=True))
            drifts = [np.array(own) for own in zip(*paths, strict=True)]
        for own, drift in zip(diffs, drifts, strict=True):
            drift += has_trend * (own - drift).mean(axis=1, keepdims=True)
            own -= drift
        orders = sieve_orders(units, [np.diff(unit.levels) for unit in units])
        # The levels bias a short unit's lags, and a panel adds that up. So only a panel that is
        # plainly tied gets them, and without the paths, for which a unit has too few dates.
        is_tied = PanelMemory([unit.regression.memory for unit in units]).is_short()
        k = len(diffs[0])
        shape = len(units), k, max(orders), k
        estimates, noise = np.zeros(shape), np.full(shape, np.inf)
        for at, (own, order) in enumerate(zip(diffs, orders, strict=True)):
            cross = min(order, 1, own.shape[1] // (5 * k))
            centred, used = own - own.mean(axis=1, keepdims=True), _used(k, cross, order)
            levels = _lagged_levels(centred) if is_tied else centred[:0]
            estimates[at, :, :order], noise[at, :, :order] = _fit_lags(centred, used, levels)
            # Taking out the mean difference lowers each own coefficient by about 1 / n.
            estimates[at, :, :order] += np.eye(k)[:, None] / own.shape[1]
        each = zip(
            units, diffs, shrunk_to_mean(estimates, noise), orders, drifts, dates, strict=True
        )
        return [
            cls._with(unit, own, ar[:, :order], drift, own_dates)
            for unit, own, ar, order, drift, own_dates in each
        ]

    @classmethod
    def _with(
        cls, model: SpreadModel, diffs: Floats, ar: Floats, drifts: Floats, dates: Integers
    ) -> "SpreadNull":
        residuals = diffs - np.tensordot(ar, _lagged(diffs, ar.shape[1]), 2)
        return cls(model, residuals, with_stable_roots(ar), drifts, dates)

    def kernel(self) -> RebuildingKernel:
        regression = self.model.regression
        k, n = regression.walks.shape
        rebuilder = SpreadRebuilder(
            self.residuals.T,
            self.ar[:, ::-1].reshape(k, self.ar.shape[1] * k),
            self.drifts.T,
            orthonormal_basis(regression.kept_terms()),
            self.dates,
            0 if regression.pattern is None else len(regression.pattern),
        )
        statistic = self.model.choice.statistic(n, Form.T_RATIO, "n", "ols", "n")
        return RebuildingKernel(rebuilder, statistic)


def _lagged(diffs: Floats, lags: int) -> Floats:
    """By lag, series and date. Differences before the first count as zero."""
    return np.stack([lagged_differences(np.append(np.zeros(lags), row), lags) for row in diffs], 1)


def _lagged_levels(diffs: Floats) -> Floats:
    """A constant, and each series' level before each of its differences."""
    return np.vstack([np.ones(diffs.shape[1]), diffs.cumsum(axis=1) - diffs])


def _used(k: int, cross: int, own: int) -> NDArray[np.bool_]:
    """Which lags each equation has: `cross` of every series, and at least `own` of its own."""
    return (np.arange(max(cross, own)) < cross)[:, None] | np.eye(k, dtype=bool)[:, None]


def _fit_lags(diffs: Floats, used: NDArray[np.bool_], levels: Floats) -> tuple[Floats, Floats]:
    """The lags' coefficients and their variances, in regressions that also have the `levels`.

    Wild stretches, which would decide them, count less. The levels come first, so that a lag which
    says the same, as when one series exactly follows another, gets no coefficient.
    """
    lags, weights = used.shape[1], common_weights(diffs)
    lagged, responses = (_lagged(diffs, lags) * weights)[..., lags:], (diffs * weights)[:, lags:]
    ar, variances = np.zeros(used.shape), np.full(used.shape, np.inf)
    for at, own in enumerate(used if lags else ()):
        regressors = np.vstack([(levels * weights)[:, lags:], lagged[own]])
        coef, residuals, _ = least_squares(regressors, responses[at])
        gram = regressors @ regressors.T + tolerances.NEGLIGIBLE * np.eye(len(regressors))
        effects = np.linalg.solve(gram, regressors * residuals)[len(levels) :]  # White's, by date
        inflation = len(residuals) / max(len(residuals) - len(regressors), 1)
        ar[at][own] = coef[len(levels) :]
        variances[at][own] = inflation * (effects**2).sum(axis=1) + tolerances.NEGLIGIBLE
    return ar, variances


def _cross_order(diffs: Floats, levels: Floats) -> int:
    """The order of the vector autoregression, by Schwarz's criterion on the weighted dates."""
    (k, n), weights, scores = diffs.shape, common_weights(diffs), []
    limit = min(MOST_CROSS_LAGS, n // (10 * k))
    lagged = _lagged(diffs, limit) * weights
    for order in range(limit + 1):
        blocks = levels * weights, lagged[:order].reshape(-1, n), diffs * weights
        columns = np.vstack(blocks)[:, limit:]
        lengths = least_squares(columns[:-1], columns[-1])[2][-k:]
        scores.append(
            2 * n * np.log(np.maximum(lengths, tolerances.TINY**0.5)).sum()
            + order * k * k * np.log(n)
        )
    return int(np.argmin(scores))
