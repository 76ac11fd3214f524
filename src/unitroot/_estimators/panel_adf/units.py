"""One unit of a least squares panel: its regression, its null model and its replicates."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..._core.least_squares.adf import ADFStatistic, Form
from ..._core.replicates.null_model import Scheme
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError, naming
from ..._engine.driver import Bootstrap, Replicates
from ..._models.autoregression import COLLINEAR, Autoregression, fit_least_squares
from ..._models.detrending import working_units
from ..._models.lags import LagChoice, usual_limit
from ..._models.null_model import NullModel, centre_for_blocks, own_lags_fit, stable_ar

_ROWS_PER_LAG = int(os.environ.get("RPL", 15))
_FEWEST_SHARED = 5


@dataclass(frozen=True)
class UnitModel(Autoregression):
    choice: LagChoice

    def statistic(self) -> ADFStatistic:
        n, trend = len(self.levels), self.trend
        return self.choice.statistic(n, Form.T_AND_PRECISION, trend, "ols", trend)


def fit_unit(values: Floats, trend: str, lags: int | str, max_lags: int | None) -> UnitModel:
    units = working_units(values, trend)
    levels, n = units.apply(values), len(values)
    # Each lag's bias is the same in every unit, so a panel adds it up where one series would not.
    choice = LagChoice.of(
        levels, lags, max_lags, trend, usual=min(usual_limit(n), n // _ROWS_PER_LAG)
    )
    model = fit_least_squares(levels, units, choice.order(levels, trend), trend, "ols", trend)
    return UnitModel(**vars(model), choice=choice)


def null_models(
    models: Sequence[UnitModel], dates: Sequence[Integers], scheme: str, block_length: int
) -> list[NullModel]:
    """`dates` are those of each unit's values. Units draw alike wherever they share a date."""
    dates = [each[1:] - 1 for each in dates]
    shared = dates[0]
    if scheme in ("sieve", "block"):
        shared = reduce(np.intersect1d, dates)
        if len(shared) < max(_FEWEST_SHARED, 2 * block_length * (scheme == "block")):
            raise ValueError(
                f"bootstrap={scheme!r} draws from the steps that all units of the panel share, and "
                f"they share only {len(shared)}. Use 'sieve-wild' or 'dependent-wild'"
                f"{', or a shorter block_length' * (scheme == 'block')}."
            )
    return [
        _null_model(*pair, shared, scheme, block_length) for pair in zip(models, dates, strict=True)
    ]


def _null_model(
    model: UnitModel, dates: Integers, shared: Integers, scheme: str, block_length: int
) -> NullModel:
    lags, n = model.lags if scheme.startswith("sieve") else 0, len(model.levels)
    psi, shocks = own_lags_fit(np.diff(model.levels), lags, constant=model.trend == "ct")
    kind = Scheme.WILD if scheme == "sieve-wild" else Scheme.DEPENDENT_WILD
    if scheme in ("sieve", "block"):
        kind = Scheme.INDEPENDENT if scheme == "sieve" else Scheme.BLOCKS
        shocks = centre_for_blocks(
            shocks[np.searchsorted(dates, shared)], block_length if scheme == "block" else 1
        )
    start = model.levels[0] if model.trend == "n" else 0.0
    return NullModel(kind, shocks, n, start, stable_ar(psi), block_length, dates=dates)


def run_unit(bootstrap: Bootstrap, unit: tuple[object, UnitModel, NullModel]) -> Replicates:
    """The t ratio and its precision: the sample's in the first row, then the replicates'."""
    name, model, null_model = unit
    with naming(name):
        observed = model.statistic().of(model.levels, model.lags)
        if not np.isfinite(observed).all():
            raise UnusableSeriesError(COLLINEAR)
        replicates = bootstrap.run(lambda: null_model.kernel(model.statistic()))
    return Replicates(np.vstack([observed, replicates.values]), replicates.n_redraws)
