"""The vector error correction model from which replicates are rebuilt.

Given the relations, every other coefficient follows by least squares. A replicate starts from the
sample's first values and runs the model forward, with one random sign for all the residuals of a
date.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._constants import limits, tolerances
from ..._core.least_squares.error_correction import FactorKernel, RankKernel
from ..._core.least_squares.gram_schmidt import orthonormal_basis
from ..._core.types import Floats
from ..null.drift import slow_path
from ..regression.autoregression import halving_time
from .system import Regression, System


@dataclass(frozen=True)
class ErrorCorrection:
    """diffs = adjustment @ lagged relations + short run @ (lags, terms) + path + residuals."""

    system: System
    lags: int
    relations: Floats
    adjustment: Floats
    residuals: Floats
    # The short-run coefficients of the differences and of the lagged relations. With the two, the
    # short run follows any other adjustment without a new fit.
    of_diffs: Floats
    of_relations: Floats
    path: Floats | float = 0.0  # the slow change of the drift

    @classmethod
    def fit(
        cls,
        system: System,
        lags: int,
        relations: Floats,
        *,
        weighted: bool = False,
        keeps_path: bool = False,
    ) -> "ErrorCorrection":
        """A model that is to make replicates has its dates `weighted` by their common scale.

        Otherwise a wild stretch would decide the fit, and leave residuals too small just where they
        count most.
        """
        k, regression = system.n_series, system.error_correction(lags)
        lagged, levels, diffs = np.split(system.columns(regression), [k * lags, -k])
        weights = system.weights[regression.dates] if weighted else np.ones(diffs.shape[1])
        short_run = np.vstack([lagged, system.terms(regression.dates)])
        spreads = relations.T @ levels
        path = slow_path(diffs, np.vstack([short_run, spreads]), weights) if keeps_path else 0.0
        responses = np.vstack([diffs - path, spreads])
        coef = _weighted_fit(short_run, responses, weights)
        diffs, spreads = np.split(responses - coef @ short_run, [k])
        adjustment = _weighted_fit(spreads, diffs, weights)
        residuals = diffs - adjustment @ spreads
        return cls(system, lags, relations, adjustment, residuals, coef[:k], coef[k:], path)

    @property
    def rank(self) -> int:
        return self.relations.shape[1]

    def with_adjustment(self, adjustment: Floats) -> "ErrorCorrection":
        """The residuals stay, so that no false candidate leaves its mark on the shocks."""
        return replace(self, adjustment=adjustment)

    def with_straight_relations(self) -> "ErrorCorrection":
        """With only that part of the path which bends the common trends and not the relations."""
        k = self.system.n_series
        if not (self.rank and np.any(self.path)):
            return self
        # In the long run, the differences take the path times the inverse of this.
        feedback = np.eye(k) - self._short_run()[0].reshape(k, self.lags, k).sum(axis=1)
        weights = np.linalg.pinv(feedback).T @ self.relations[:k]
        shocks = self.residuals @ (self.residuals.T @ weights)
        bend = shocks @ np.linalg.pinv(weights.T @ shocks) @ (weights.T @ self.path)
        return replace(self, path=self.path - bend, residuals=self.residuals + bend)

    @classmethod
    def bootstrap_candidates(
        cls, system: System, lags: int, relations: Floats
    ) -> Iterator["ErrorCorrection"]:
        """The fits that replicates with these relations may come from, the best first."""
        if system.allows_growth:
            fitted = cls.fit(system, lags, relations, weighted=True, keeps_path=True)
            yield fitted.with_straight_relations()
        yield cls.fit(system, lags, relations, weighted=True)

    def _short_run(self) -> list[Floats]:
        """The coefficients of the lagged differences, and those of the terms."""
        coef = self.of_diffs - self.adjustment @ self.of_relations
        return np.split(coef, [self.system.n_series * self.lags], axis=1)

    def _companion(self) -> Floats:
        """What carries the relations and the lagged differences from one date to the next."""
        k, rank = self.adjustment.shape
        step = np.hstack([self.adjustment, self._short_run()[0]])
        relations = np.eye(rank, step.shape[1]) + self.relations[:k].T @ step
        older = np.eye(step.shape[1])[rank:]
        return np.vstack([relations, step, older])[: step.shape[1]]

    def largest_root(self) -> float:
        """Beside the unit roots that the rank leaves."""
        return float(np.abs(np.linalg.eigvals(self._companion())).max(initial=0.0))

    def is_stable_enough(self) -> bool:
        return self.largest_root() < tolerances.LARGEST_GROWTH ** (1 / len(self.system.ticks))

    def typical_shocks(self) -> Floats:
        """For each relation, the shock to the series that is expected when it moves by 1."""
        weights = self.relations[: self.system.n_series]
        shocks = self.residuals @ (self.residuals.T @ weights)
        return np.asarray(shocks / (weights * shocks).sum(axis=0))

    def half_life(self, relation: int) -> float:
        """When the relation's response to its typical shock first falls to a half."""
        if not self.adjustment.any() or self.largest_root() >= 1:
            return np.inf
        shock, power = self.typical_shocks()[:, relation], self._companion()
        start = np.concatenate(
            [self.relations[: len(shock)].T @ shock, shock, np.zeros(len(power))]
        )
        states = start[: len(power), None]
        while states[relation].min() > 0.5 and states.shape[1] < limits.LONGEST_RESPONSE:
            states, power = np.hstack([states, power @ states]), power @ power
        return halving_time(states[relation])

    def factor_kernel(self, regression: Regression) -> FactorKernel:
        return FactorKernel(*self._kernel_arguments(regression, weighted=False))

    def rank_kernel(self, *, trace: bool, weighted: bool = False) -> RankKernel:
        regression = self.system.error_correction(self.lags)
        return RankKernel(*self._kernel_arguments(regression, weighted=weighted), trace=trace)

    def _kernel_arguments(self, regression: Regression, *, weighted: bool) -> tuple[Any, ...]:
        system, k = self.system, self.system.n_series
        (of_lags, of_terms), pull = self._short_run(), self.adjustment @ self.relations.T
        fixed = pull[:, k:] @ system.restricted[:, self.lags : -1]
        fixed += of_terms @ system.terms(slice(self.lags + 1, None)) + self.path
        terms = system.terms(regression.dates)
        weights = system.weights[regression.dates] if weighted else None
        return (
            system.stack,
            np.hstack([of_lags, pull[:, :k]]),
            self.residuals.T,
            fixed.T,
            self.rank,
            regression.blocks,
            terms if weights is None else orthonormal_basis(terms * weights),
            regression.n_kept,
            weights,
        )


def _weighted_fit(regressors: Floats, responses: Floats, weights: Floats) -> Floats:
    weighted = regressors * weights
    sizes = np.linalg.norm(weighted, axis=1) + tolerances.TINY
    return np.linalg.lstsq(weighted.T / sizes, (responses * weights).T, rcond=None)[0].T / sizes
