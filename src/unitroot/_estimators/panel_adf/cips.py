"""The regressions behind Pesaran's (2007) CIPS statistic, on the sample and its replicates.

Each unit's Dickey-Fuller regression also gets the mean of all units, in levels and differences,
which stands in for a common factor. So every replicate must rebuild the whole panel at once.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.least_squares.cips import CipsKernel
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.replicates.null_model import SeriesRebuilder
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError, describe, naming
from ..._models.description.detrending import N_TERMS
from ..._models.null.drift import date_weights
from ..._models.null.null_model import NullModel
from ..base.panel import PanelModel
from .units import UnitModel

MOVES_WITH_MEAN = (
    "moves exactly with the mean of the panel, so statistic='cips' leaves nothing of it to test. "
    "It needs several units of like scale at each date: take logs, or use statistic='pooled'."
)


def most_lags(n: int, trend: str, asked: int | str) -> int:
    """Those that leave two degrees of freedom in n observations. More cannot be `asked` for."""
    most, least = (n - 6 - N_TERMS[trend]) // 3, 0 if isinstance(asked, str) else asked
    if least > most:
        remedy = f"Use at most {most} lags." if most >= 0 else "Use statistic='pooled'."
        raise UnusableSeriesError(
            f"has {n} observations, too few for statistic='cips' with {least} lags. {remedy}"
        )
    return most


def _lags(panel: PanelModel[UnitModel], asked: Sequence[int | str]) -> list[int]:
    """The orders that were asked for, and for the other units the median of their rules' choices.

    The replicates keep these orders. A unit's own choice would lean on its data, and the panel
    would add that up.
    """
    common, orders = int(np.median(panel.lags)), []
    for name, unit, own in zip(panel.names, panel.units, asked, strict=True):
        with naming(name):
            most = most_lags(len(unit.levels), unit.trend, own)
        orders.append(min(common, most) if isinstance(own, str) else int(own))
    return orders


def _scales(units: list[UnitModel]) -> Floats:
    """What turns each unit's working values into the units of measurement that all share."""
    scales = np.array([unit.scaling.scale for unit in units])
    return np.asarray(scales / scales.max())


def common_parts(panel: PanelModel[UnitModel]) -> list[Floats]:
    """The part of each unit's differences that follows the cross-sectional mean.

    The statistic's law depends on that mean's whole course, so the replicates keep it as it was.
    The fit is weighted, or it would take too much from the wildest dates.
    """
    units, dates = panel.units, [own[1:] for own in panel.dates_by_unit()]
    diffs, places = [np.diff(unit.levels) for unit in units], np.concatenate(dates)
    scaled = np.concatenate([scale * own for scale, own in zip(_scales(units), diffs, strict=True)])
    mean, parts = np.bincount(places, scaled) / np.maximum(np.bincount(places), 1), []
    weights = np.zeros_like(mean)
    weights[np.unique(places)] = date_weights(diffs, dates)
    for unit, own, at in zip(units, diffs, dates, strict=True):
        regressors = np.array([mean[at], np.ones(len(at))][: 1 + (unit.trend == "ct")])
        parts.append(least_squares(regressors * weights[at], own * weights[at])[0] @ regressors)
    return parts


def followers_of_the_mean(panel: PanelModel[UnitModel]) -> list[int]:
    """The positions of the units that move exactly with the mean, as a column of totals does."""
    each = zip(panel.fits, panel.units, common_parts(panel), strict=True)
    return [
        at
        for at, unit, part in each
        if np.linalg.norm(np.diff(unit.levels) - part)
        <= tolerances.NEARLY_DEPENDENT * np.linalg.norm(part)
    ]


def _check_not_demeaned(units: list[UnitModel], dates: list[Integers], scales: Floats) -> None:
    diffs = np.concatenate(
        [s * np.diff(unit.levels) for s, unit in zip(scales, units, strict=True)]
    )
    totals = np.bincount(np.concatenate([own[1:] for own in dates]), diffs)
    if np.linalg.norm(totals) < tolerances.DEMEANED_PANEL * np.linalg.norm(diffs):
        raise ValueError(
            "The mean of the panel is the same at every date, so statistic='cips' has nothing to "
            "take out. Pass the units without subtracting their cross-sectional mean."
        )


def augmented_regressions(
    panel: PanelModel[UnitModel], asked: Sequence[int | str], nulls: list[NullModel]
) -> tuple[Callable[[], CipsKernel], Floats, dict[str, Any]]:
    """What makes their kernel; the sample's t ratios; and their columns of the units' table."""
    units, dates, lags = panel.units, panel.dates_by_unit(), _lags(panel, asked)
    scales = _scales(units)
    _check_not_demeaned(units, dates, scales)
    firsts = np.array([own[0] for own in dates])
    start = np.mean((scales * [unit.levels[0] for unit in units])[firsts == firsts.min()])
    n_terms = N_TERMS[units[0].trend]

    def make_kernel() -> CipsKernel:
        rebuilders = [SeriesRebuilder(null) for null in nulls]
        return CipsKernel(rebuilders, dates, lags, scales, n_terms, float(start))

    observed, phis = make_kernel().of([unit.levels for unit in units])
    if np.isnan(observed).any():
        raise ValueError(f"{describe(panel.names[np.isnan(observed).argmax()])} {MOVES_WITH_MEAN}")
    nobs = np.array([len(unit.levels) - 1 for unit in units]) - lags
    return make_kernel, observed, {"phi": phis, "lags": lags, "nobs": nobs}
