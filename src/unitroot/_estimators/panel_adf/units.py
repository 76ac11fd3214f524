"""One unit of a least squares panel: its regression, its null model and its replicates."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..._constants import limits
from ..._core.least_squares.adf import ADFStatistic, Form
from ..._core.replicates.null_model import Scheme
from ..._core.replicates.statistic import LagRule
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError, naming
from ..._engine.driver import Bootstrap, Replicates
from ..._models.autoregression import COLLINEAR, Autoregression, fit_least_squares
from ..._models.detrending import working_scaling
from ..._models.lags import LagChoice, feasible_lags, usual_limit
from ..._models.null_model import (
    NullModel,
    centre_for_blocks,
    evident_lags,
    own_lags_fit,
    stable_ar,
)

DATES_PER_PANEL_LAG = 15
FEWEST_UNITS_TO_SHRINK = 4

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


def fit_unit(
    values: Floats, lags: int | str, *, trend: str, max_lags: int | None, common_lags: int
) -> UnitModel:
    scaling = working_scaling(values, trend)
    levels, n = scaling.apply(values), len(values)
    # Each lag's bias is the same in every unit, so a panel adds it up where one series would not.
    usual = min(usual_limit(n), n // DATES_PER_PANEL_LAG)
    if isinstance(lags, str) and max_lags is None and common_lags > usual:
        lags = min(common_lags, feasible_lags(n, trend))
    choice = LagChoice.of(levels, lags, max_lags, trend, usual=usual)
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
    """Each unit's autoregression in differences, shrunk to the panel's mean as chance allows.

    A rule takes lags in just the units whose differences are correlated by chance. Replicates on
    those estimates would all lean one way, and a panel adds that up.
    """
    chosen = [model.choice.rule != LagRule.FIXED and model.choice.limit > 0 for model in models]
    usual = max(int(np.quantile([model.lags for model in models], 0.75)), 1)
    sieves = []
    for model, own, by_rule in zip(models, diffs, chosen, strict=True):
        order = min(usual, model.choice.limit) if by_rule else model.lags
        if model.lags > order:
            order = max(order, evident_lags(own, model.lags))
        # Taking out the mean difference lowers each coefficient by about 1 / n.
        sieves.append(
            own_lags_fit(own, order, constant=False)[0] + (model.trend == "ct") / len(own)
        )
    for lag in range(max(map(len, sieves))):
        units = [at for at, psi in enumerate(sieves) if len(psi) > lag]
        if len(units) < max(FEWEST_UNITS_TO_SHRINK, len(models) / 2):
            break
        estimates = np.array([sieves[at][lag] for at in units])
        noise = np.array([1 / len(diffs[at]) for at in units])
        mean = np.average(estimates, weights=1 / noise)
        spread = max(estimates.var() - noise.mean(), 0.0)
        for at, value in zip(
            units, mean + (estimates - mean) * spread / (spread + noise), strict=True
        ):
            sieves[at][lag] = value
    return sieves


def run_units(
    bootstrap: Bootstrap, units: Sequence[tuple[int, Hashable, UnitModel, NullModel]]
) -> list[Replicates]:
    return [_run_unit(bootstrap, *unit) for unit in units]


def _run_unit(
    bootstrap: Bootstrap, position: int, name: Hashable, model: UnitModel, null_model: NullModel
) -> Replicates:
    """The t ratio and its precision: the sample's in the first row, then the replicates'."""
    with naming(name):
        observed = model.statistic().of(model.levels, model.lags)
        if not np.isfinite(observed).all():
            raise UnusableSeriesError(COLLINEAR)
        replicates = bootstrap.run(lambda: null_model.kernel(model.statistic()), position)
    return Replicates(np.vstack([observed, replicates.values]), replicates.n_redraws)
