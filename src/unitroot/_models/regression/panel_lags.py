"""The lags of a panel's units, which are often too short to choose or to fit their own.

An error that is small in one series, such as the bias that each lag brings, is the same in every
unit, and a panel statistic adds it up. So units get few lags, and borrow from one another.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from ..._core.replicates.statistic import LagRule
from ..._core.types import Floats
from ..._data.arranging.series import Series
from ..description.memory import PanelMemory, lags_in_force
from ..null.null_model import evident_lags
from .lags import LagChoice, feasible_lags, usual_limit

DATES_PER_PANEL_LAG = 15
FEWEST_UNITS_TO_SHRINK = 4
DETECTABLE_MOVING_AVERAGE = 1.1  # in standard errors

_MOST_LAGS = 6


class Unit(Protocol):
    @property
    def lags(self) -> int: ...

    @property
    def choice(self) -> LagChoice: ...


def usual_panel_limit(n: int) -> int:
    return min(usual_limit(n), n // DATES_PER_PANEL_LAG)


def panel_lag_choice(
    levels: Floats,
    lags: int | str,
    max_lags: int | None,
    trend: str,
    common_lags: int,
    memory: PanelMemory,
) -> LagChoice:
    """A unit's own rule, unless that could not reach the `common_lags` that the panel needs.

    The differences of plain noise look just like measurement error, and need no such lags.
    """
    n, usual = len(levels), usual_panel_limit(len(levels))
    if isinstance(lags, str) and max_lags is None and common_lags > usual and not memory.is_short():
        lags = min(common_lags, feasible_lags(n, trend))
    return LagChoice.of(levels, lags_in_force(lags, memory), max_lags, trend, usual=usual)


def sieve_orders(units: Sequence[Unit], diffs: Sequence[Floats]) -> list[int]:
    """The lags of each unit's null model: those that are usual in the panel, or evident in it.

    A rule takes lags in just the units whose differences are correlated by chance. Replicates on
    those lags alone would all lean one way.
    """
    usual, orders = max(int(np.quantile([unit.lags for unit in units], 0.75)), 1), []
    for unit, own in zip(units, diffs, strict=True):
        order = unit.lags if unit.choice.rule == LagRule.FIXED else min(usual, unit.choice.limit)
        orders.append(max(order, evident_lags(own, unit.lags)) if unit.lags > order else order)
    return orders


def shrunk_to_mean(estimates: Floats, noise: Floats) -> Floats:
    """The units' coefficients, one unit in each row, shrunk to their mean as far as chance allows.

    `noise` has their variances, which are infinite where a unit has no such coefficient.
    """
    shrunk, variances = (each.reshape(len(each), -1).T for each in (estimates.copy(), noise))
    for values, own in zip(shrunk, variances, strict=True):
        has = np.isfinite(own)
        if has.sum() >= max(FEWEST_UNITS_TO_SHRINK, len(has) / 2):
            mean = np.average(values[has], weights=1 / own[has])
            spread = max(values[has].var() - own[has].mean(), 0.0)
            values[has] = mean + (values[has] - mean) * spread / (spread + own[has])
    return shrunk.T.reshape(estimates.shape)


def lags_for_measurement_error(units: Iterable[Series], n_dates: int) -> int:
    """The lags that leave no more of a negative moving average than the panel could detect.

    Measurement error makes the differences' first autocorrelation negative and leaves the second
    alone, while stationarity lowers both alike. The standard error of that contrast comes from its
    totals by date, which allows for cross-sectional dependence.
    """
    totals, counts = np.zeros((2, n_dates))
    for series in units:
        diffs = np.diff(series.values)
        diffs -= diffs.mean()
        if size := np.abs(diffs).max():
            diffs /= size
            totals[series.rows[3:]] += diffs[2:] * (diffs[1:-1] - diffs[:-2]) / np.mean(diffs**2)
            counts[series.rows[3:]] += 1
    dates = np.count_nonzero(counts)
    if dates < 3 or totals.sum() >= 0:
        return 0
    contrast = totals.sum() / counts.sum()
    error = (
        np.linalg.norm(totals - contrast * counts) / counts.sum() * math.sqrt(dates / (dates - 1))
    )
    correlation = min(-contrast, 0.49)
    theta = (1 - math.sqrt(1 - 4 * correlation**2)) / (2 * correlation)
    # Each lag leaves a share theta of what was there before it.
    left = theta ** np.arange(1, _MOST_LAGS + 1)
    return int((left > DETECTABLE_MOVING_AVERAGE * error).sum())
