"""Johansen's reduced rank regression of a few series, and its null model at each rank.

The statistic of rank r is -n times the sum of log(1 - eigenvalue) beyond the first r (Johansen
1991). Null models are fitted with the dates weighted by their volatility, since a few wild years
would otherwise decide them.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import betainc

from ..._constants import tolerances
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Plan
from ..._engine.inference import against
from ..._engine.limiting_laws import tabulated
from ..._models.cointegration.error_correction import ErrorCorrection
from ..._models.cointegration.reduced_rank import ProductMoments
from ..._models.cointegration.system import System
from ..base.relations import first_stable
from .estimates import Estimates

PLAIN_LAG = 0.01  # the p-value under which the lag of some exogenous column is said to matter


@dataclass(frozen=True)
class RankModel:
    system: System
    lags: int
    eigenvalues: Floats  # the squared canonical correlations, largest first
    weighted_eigenvalues: Floats  # the same when dates are weighted
    vectors: Floats  # their relations, one in each column
    weighted: Floats  # all relations when dates are weighted
    estimates: Estimates  # at the chosen rank
    n_raised: int = 0  # the lags beyond those that the criterion chose

    @property
    def nobs(self) -> int:
        return len(self.system.ticks) - self.lags - 1

    def is_stationary(self) -> bool:
        return self.strongest_relation().largest_root() < 1

    def attributes(self) -> dict[str, Any]:
        found = self.estimates
        return {
            "coef_": found.coef.copy(),
            "intercept_": found.intercept.copy(),
            "trend_coef_": found.trend_coef.copy(),
            "break_coef_": found.break_coef.copy(),
            "adjustment_": found.adjustment.copy(),
            "exog_coef_": self._exog_coef(),
            "eigenvalues_": self.eigenvalues.copy(),
            "lags_": self.lags,
        }

    def _exog_coef(self) -> Floats:
        system, k = self.system, self.system.n_series
        if not (count := len(system.fixed_terms.exog)):
            return np.empty((k, 0))
        regression, rank = system.error_correction(self.lags), len(self.estimates.coef)
        lagged, levels, diffs = np.split(system.columns(regression), [k * self.lags, -k])
        spreads = self.vectors[:, :rank].T @ levels
        regressors = np.vstack([lagged, spreads, system.unrestricted(regression.dates)])
        coef = np.array([least_squares(regressors, row)[0][-count:] for row in diffs])
        return np.asarray(coef * system.scales[:, None] / system.fixed_terms.exog_scales)

    def exog_that_lags(self) -> list[int]:
        """The exogenous columns whose lag belongs in the model too, by Hotelling's test."""
        system, k = self.system, self.system.n_series
        regression = system.error_correction(self.lags)
        weights, exog = system.weights[regression.dates], system.fixed_terms.exog
        columns = np.vstack([system.terms(regression.dates), system.columns(regression)]) * weights
        spare_rows, found = self.nobs - len(columns), []
        for at, lag in enumerate(exog[:, self.lags : -1]):
            # Wilks' lambda is the share of the lag that the differences leave, beside the rest.
            without, beside = (
                least_squares(own, lag * weights)[2][-1] for own in (columns[:-k], columns)
            )
            is_new = without > tolerances.NEARLY_DEPENDENT * np.linalg.norm(lag * weights)
            pvalue = betainc(spare_rows / 2, k / 2, (beside / without) ** 2) if is_new else 1.0
            if pvalue < PLAIN_LAG / len(exog):
                found.append(at)
        return found

    def spreads(self) -> Floats:
        """The relations, one in each row, in the user's units but for their level."""
        found, system = self.estimates, self.system
        shifts = found.break_coef @ system.fixed_terms.steps()
        return found.coef * system.scales @ system.levels + shifts

    def strongest_relation(self) -> ErrorCorrection:
        return ErrorCorrection.fit(self.system, self.lags, self.vectors[:, :1])

    @cached_property
    def _relations_without_path(self) -> Floats:
        """The weighted relations once the path is out, whose bend would pass for the strongest."""
        system = self.system
        path = self._fit_at(0, keeps_path=True).path
        factor = system.factor(system.error_correction(self.lags), weighted=True, path=path)
        return ProductMoments.of(factor, system.n_series).canonical()[1]

    def null_model(self, rank: int, *, steady: bool) -> ErrorCorrection:
        """The fit under this rank. Any growth that the trend allows may change, unless `steady`."""
        tries = (True, False) if self.system.allows_growth and not steady else (False,)
        return first_stable(self._fit_at(rank, keeps_path=each) for each in tries)

    def _fit_at(self, rank: int, *, keeps_path: bool) -> ErrorCorrection:
        relations = self._relations_without_path if keeps_path and rank else self.weighted
        return ErrorCorrection.fit(
            self.system, self.lags, relations[:, :rank], weighted=True, keeps_path=keeps_path
        )

    def eigenvalues_of(self, statistic: str) -> Floats:
        return self.weighted_eigenvalues if statistic == "weighted-trace" else self.eigenvalues

    def plan(self, rank: int, statistic: str, *, steady: bool = False) -> tuple[Plan, bool]:
        """The test of one rank, and whether its null model has a path of the drift."""
        null, trace = self.null_model(rank, steady=steady), statistic != "max-eigenvalue"
        tested = self.eigenvalues_of(statistic)[rank : None if trace else rank + 1]
        value = float(-self.nobs * np.log1p(-tested).sum())
        is_textbook, n_walks = not self.system.fixed_terms.n_terms, self.system.n_series - rank
        law = tabulated(statistic, self.system.trend, n_walks) if is_textbook else None
        kernel = partial(null.rank_kernel, trace=trace, weighted=statistic == "weighted-trace")
        return Plan([kernel], against(value, "right", law=law)), bool(np.any(null.path))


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
    weighted_ratios, weighted = ProductMoments.of(
        system.factor(regression, weighted=True), k
    ).canonical()
    return RankModel(
        system,
        lags,
        ratios / (1 + ratios),
        weighted_ratios / (1 + weighted_ratios),
        vectors,
        weighted,
        Estimates.of(system, relations, moments.adjustment(relations), range(rank)),
    )
