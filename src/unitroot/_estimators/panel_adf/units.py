"""One unit of a least squares panel: its regression, its null model and its replicates.

Units are often too short to estimate their own dynamics, so their null models are fitted together
and shrunk to the panel's mean (`_models/regression/panel_lags.py`).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..._constants import limits
from ..._core.least_squares.adf import ADFStatistic, Form
from ..._core.replicates.null_model import Scheme
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError
from ..._models.description.detrending import working_scaling
from ..._models.description.memory import PanelMemory
from ..._models.null.null_model import (
    NullModel,
    centre_for_blocks,
    own_lags_fit,
    stable_ar,
)
from ..._models.regression.autoregression import COLLINEAR, Autoregression, fit_least_squares
from ..._models.regression.lags import LagChoice
from ..._models.regression.panel_lags import panel_lag_choice, shrunk_to_mean, sieve_orders

SCHEMES = {
    "sieve-wild": Scheme.WILD,
    "dependent-wild": Scheme.DEPENDENT_WILD,
    "sieve": Scheme.INDEPENDENT,
    "block": Scheme.BLOCKS,
}


@dataclass(frozen=True)
class UnitModel(Autoregression):
    choice: LagChoice

    def statistic(self) -> ADFStatistic:
        n, trend = len(self.levels), self.trend
        return self.choice.statistic(n, Form.T_AND_PRECISION, trend, "ols", trend)

    def observed(self) -> Floats:
        """The sample's t ratio and its precision."""
        found = self.statistic().of(self.levels, self.lags)
        if not np.isfinite(found).all():
            raise UnusableSeriesError(COLLINEAR)
        return found


def fit_unit(
    values: Floats,
    lags: int | str,
    *,
    trend: str,
    max_lags: int | None,
    common_lags: int,
    memory: PanelMemory,
) -> UnitModel:
    scaling = working_scaling(values, trend)
    levels = scaling.apply(values)
    choice = panel_lag_choice(levels, lags, max_lags, trend, common_lags, memory)
    model = fit_least_squares(levels, scaling, choice.order(levels, trend), trend, "ols", trend)
    return UnitModel(**vars(model), choice=choice)


def null_models(
    models: Sequence[UnitModel],
    dates: Sequence[Integers],
    scheme: str,
    block_length: int,
    paths: Sequence[Floats],
) -> list[NullModel]:
    """Each unit's null model, given its values' `dates`. Units draw alike on a shared date.

    The part of a unit's differences that its path gives is kept, and only the rest is resampled.
    """
    dates = [each[1:] - 1 for each in dates]
    shared = dates[0]
    if scheme in ("sieve", "block"):
        shared = reduce(np.intersect1d, dates)
        if len(shared) < max(limits.MIN_SHARED_DATES, 2 * block_length if scheme == "block" else 0):
            or_shorter = ", or a shorter block_length" if scheme == "block" else ""
            raise ValueError(
                f"bootstrap={scheme!r} draws from the dates that all units of the panel share, and "
                f"they share only {len(shared)}. Use 'sieve-wild' or 'dependent-wild'"
                f"{or_shorter}."
            )
    diffs = [np.diff(model.levels) - path for model, path in zip(models, paths, strict=True)]
    diffs = [each - each.mean() for each in diffs] if models[0].trend == "ct" else diffs
    sieves = _sieves(models, diffs) if scheme.startswith("sieve") else [np.empty(0)] * len(models)
    nulls = []
    for model, own_diffs, psi, path, own_dates in zip(
        models, diffs, sieves, paths, dates, strict=True
    ):
        shocks = np.convolve(own_diffs, np.append(1.0, -psi))[: len(own_diffs)]
        if scheme in ("sieve", "block"):
            length = block_length if scheme == "block" else 1
            shocks = centre_for_blocks(shocks[np.searchsorted(own_dates, shared)], length)
        start = model.levels[0] if model.trend == "n" else 0.0
        nulls.append(
            NullModel(
                SCHEMES[scheme],
                shocks,
                len(model.levels),
                start,
                stable_ar(psi),
                block_length,
                drift=path,
                dates=own_dates,
            )
        )
    return nulls


def _sieves(models: Sequence[UnitModel], diffs: Sequence[Floats]) -> list[Floats]:
    """Each unit's autoregression in differences."""
    orders = sieve_orders(models, diffs)
    shape = len(models), max(orders)
    estimates, noise = np.zeros(shape), np.full(shape, np.inf)
    for at, (own, order) in enumerate(zip(diffs, orders, strict=True)):
        # Taking out the mean difference lowers each coefficient by about 1 / n.
        bias = (models[at].trend == "ct") / len(own)
        estimates[at, :order] = own_lags_fit(own, order, constant=False)[0] + bias
        noise[at, :order] = 1 / len(own)
    shrunk = shrunk_to_mean(estimates, noise)
    return [psi[:order] for psi, order in zip(shrunk, orders, strict=True)]
