"""The regressions behind Pesaran's (2007) CIPS statistic, on the sample and its replicates."""

from collections.abc import Sequence

import numpy as np

from ..._core.least_squares.cips import CipsKernel
from ..._core.replicates.null_model import SeriesRebuilder
from ..._core.types import Floats
from ..._data.problems import describe
from ..._engine.driver import Bootstrap
from ..._models.detrending import N_TERMS
from ..._models.null_model import NullModel
from ..base.panel import PanelModel
from .units import UnitModel


def cips_lags(panel: PanelModel[UnitModel], asked: Sequence[int | str]) -> list[int]:
    """The orders that were asked for, and for the other units the median of their rules' choices.

    The replicates keep these orders. A unit's own choice would lean on its data, and the panel
    would add that up.
    """
    common, orders = int(np.median(panel.lags)), []
    for name, unit, own in zip(panel.names, panel.units, asked, strict=True):
        n = len(unit.levels)
        most = (n - 6 - N_TERMS[unit.trend]) // 3  # which leave two degrees of freedom
        orders.append(min(common, max(most, 0)) if isinstance(own, str) else int(own))
        if orders[-1] > most:
            remedy = f"Use at most {most} lags." if most >= 0 else "Use statistic='pooled'."
            raise ValueError(
                f"{describe(name)} has {n} observations, too few for statistic='cips' with "
                f"{orders[-1]} lags. {remedy}"
            )
    return orders


def augmented_ratios(
    panel: PanelModel[UnitModel], lags: list[int], nulls: list[NullModel], bootstrap: Bootstrap
) -> Floats:
    """Each unit's t ratio: the sample's in the first row, then the replicates'."""
    units, dates = panel.units, panel.dates_by_unit()
    scales = np.array([unit.scaling.scale for unit in units])
    scales /= scales.max()
    first = min(own[0] for own in dates)
    starts = [
        s * u.levels[0] for s, u, own in zip(scales, units, dates, strict=True) if own[0] == first
    ]
    n_terms = N_TERMS[units[0].trend]

    def make_kernel() -> CipsKernel:
        rebuilders = [SeriesRebuilder(null) for null in nulls]
        return CipsKernel(rebuilders, dates, lags, scales, n_terms, float(np.mean(starts)))

    observed = make_kernel().of([unit.levels for unit in units])
    if np.isnan(observed).any():
        raise ValueError(
            f"{describe(panel.names[np.isnan(observed).argmax()])} moves exactly with the mean of "
            "the panel, so statistic='cips' leaves nothing of it to test. It needs several units "
            "of like scale at each date: take logs, or use statistic='pooled'."
        )
    return np.vstack([observed, bootstrap.run(make_kernel).values])
