"""Johansen's reduced rank regression of a few series, and its null model at each rank."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.cointegration.error_correction import ErrorCorrection
from ..._models.cointegration.reduced_rank import ProductMoments
from ..._models.cointegration.system import System
from ..base.relations import EXPLOSIVE


@dataclass(frozen=True)
class RankModel:
    system: System
    lags: int
    eigenvalues: Floats  # the squared canonical correlations, largest first
    weighted_eigenvalues: Floats  # the same when dates are weighted
    strongest: Floats  # the relation of the first, as one column
    weighted: Floats  # all relations when dates are weighted
    # The estimates at the chosen rank, in the user's units.
    coef: Floats
    intercept: Floats
    trend_coef: Floats
    adjustment: Floats

    @property
    def nobs(self) -> int:
        return len(self.system.ticks) - self.lags - 1

    def is_stationary(self) -> bool:
        return self.strongest_relation().largest_root() < 1

    def attributes(self) -> dict[str, Any]:
        return {
            "coef_": self.coef.copy(),
            "intercept_": self.intercept.copy(),
            "trend_coef_": self.trend_coef.copy(),
            "adjustment_": self.adjustment.copy(),
            "eigenvalues_": self.eigenvalues.copy(),
            "lags_": self.lags,
        }

    def strongest_relation(self) -> ErrorCorrection:
        return ErrorCorrection.fit(self.system, self.lags, self.strongest)

    @cached_property
    def _beside_path(self) -> Floats:
        """The weighted relations once the path is out, whose bend would pass for the strongest."""
        system = self.system
        path = self.null_model(0, steady=False).path
        factor = system.factor(system.error_correction(self.lags), weighted=True, path=path)
        return ProductMoments.of(factor, system.n_series).canonical()[1]

    def null_model(self, rank: int, *, steady: bool) -> ErrorCorrection:
        """The fit under this rank. Any growth that the trend allows may change, unless `steady`."""
        for keeps_path in (True, False) if self.system.allows_growth and not steady else (False,):
            relations = self._beside_path if keeps_path and rank else self.weighted
            model = ErrorCorrection.fit(
                self.system, self.lags, relations[:, :rank], weighted=True, keeps_path=keeps_path
            )
            if model.can_be_rebuilt():
                return model
        raise UnusableSeriesError(EXPLOSIVE)

    def eigenvalues_of(self, statistic: str) -> Floats:
        return self.weighted_eigenvalues if statistic == "weighted-trace" else self.eigenvalues

    def test_rank(
        self, rank: int, statistic: str, bootstrap: Bootstrap, *, steady: bool = False
    ) -> Evidence:
        """Against replicates of the model that is fitted under this rank."""
        model = self.null_model(rank, steady=steady)
        in_turn, trace = (
            bootstrap.n_in_turn * (self.system.n_series - rank),
            statistic != "max-eigenvalue",
        )
        make_kernel = model.rank_statistics(trace=trace, weighted=statistic == "weighted-trace")
        replicates = replace(bootstrap, n_in_turn=in_turn).run(make_kernel, rank)
        tested = self.eigenvalues_of(statistic)[rank : None if trace else rank + 1]
        value = float(-self.nobs * np.log1p(-tested).sum())
        return Evidence(value, "right", replicates.values[:, 0], replicates.n_redraws)


def fit_ranks(system: System, lags: int, rank: int) -> RankModel:
    k, regression = system.n_series, system.error_correction(lags)
    moments = ProductMoments.of(system.factor(regression), k)
    ratios, vectors = moments.canonical()
    leading = vectors[:k, :rank] / np.linalg.norm(vectors[:k, :rank], axis=0)
    if np.linalg.svd(leading[:rank], compute_uv=False)[-1] < tolerances.DEPENDENT_COLUMN:
        raise UnusableSeriesError(
            f"cannot scale the relations: rank={rank} gives the first "
            f"{rank} a coefficient of 1, and one has none. Put other columns first."
        )
    relations = moments.relations(rank)
    own_scales = system.scales[:rank]
    coef = relations[:k].T * own_scales[:, None] / system.scales
    term = relations[k:].sum(axis=0) * own_scales
    slope = term if system.trend == "ct" else np.zeros(rank)
    intercept = term - coef @ system.origins if system.trend == "c" else np.zeros(rank)
    if system.allows_growth:  # the constant is free, and centres the relations
        means = system.origins + system.scales * system.levels.mean(axis=1)
        intercept = -coef @ means - slope * system.ticks.mean()
    weighted_ratios, weighted = ProductMoments.of(
        system.factor(regression, weighted=True), k
    ).canonical()
    return RankModel(
        system,
        lags,
        ratios / (1 + ratios),
        weighted_ratios / (1 + weighted_ratios),
        vectors[:, :1],
        weighted,
        coef,
        intercept,
        slope,
        moments.adjustment(relations) * system.scales[:, None] / own_scales,
    )
