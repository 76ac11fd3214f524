"""The bounded scores of She's tests, and their likelihood ratios as functions of the root.

At the true root, the innovations are symmetric whatever the lagged level, so a bounded function of
each has a product of mean zero. `SingleEquation` tests that one restriction. `ProfileEquations`
also estimates an intercept, which takes several.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from ..._constants import tolerances
from ..._core.likelihood.detrended import HUBER_BEND
from ..._core.likelihood.medians import running_median
from ..._core.likelihood.ratio import likelihood_ratio
from ..._core.likelihood.scores import bounded
from ..._core.types import Floats
from ..._engine.inference import zero_below
from ..._models.regression.autoregression import lagged_differences, solve_lad

_PROFILE_POWER = 0.75  # delta in section 4 of the paper


def influence(errors: Floats, rho: str) -> Floats:
    if rho == "smooth":
        return bounded(errors)
    return np.sign(errors) if rho == "sign" else np.clip(errors, -HUBER_BEND, HUBER_BEND)


def _influence_slope(errors: Floats, rho: str) -> Floats:
    if rho == "smooth":
        return np.hypot(1, errors) ** -3.0
    return (np.abs(errors) < HUBER_BEND).astype(float)


def _with_balance(scores: Floats, adjusted: bool) -> Floats:
    """Add the pseudo-observation of Chen, Variyath and Abraham (2008), if asked to."""
    if not adjusted:
        return scores
    count, n = scores.shape
    balanced = np.empty((count, n + 1))
    balanced[:, :n], balanced[:, n] = scores, -_balance_factor(n) * (np.add.reduce(scores, 1) / n)
    return balanced


def _balance_factor(n: int) -> float:
    return max(1.0, math.log(n) / 2)


@dataclass(frozen=True)
class Rows:
    """The regression's rows, with weights that bound the lagged differences."""

    level: Floats
    diffs: Floats
    lagged: Floats

    @classmethod
    def of(cls, series: Floats, lags: int) -> "Rows":
        diffs = series[1:] - series[:-1]
        lagged = lagged_differences(diffs, lags)
        return cls(series[lags:-1], diffs[lags:], lagged)

    @cached_property
    def weights(self) -> Floats:
        return np.asarray(1 / np.hypot.reduce(self.lagged, axis=0, initial=1.0))


class SingleEquation:
    """The score g(level) * rho(error), made insensitive to the estimated lag coefficients."""

    def __init__(self, series: Floats, lags: int, rho: str, adjusted: bool, centre: bool) -> None:
        self.rows = rows = Rows.of(series, lags)
        self.rho, self.adjusted, self.centre = rho, adjusted, centre
        self.level = rows.level - running_median(series)[lags:-1] if centre else rows.level
        self.instrument = bounded(self.level)
        if lags:
            sizes = np.maximum(np.abs(rows.lagged).max(axis=1, keepdims=True), 1.0) ** 0.5
            lagged = rows.lagged / sizes
            weighted = lagged * rows.weights
            fit = np.linalg.lstsq(weighted @ lagged.T, lagged @ self.instrument, rcond=None)[0]
            self.instrument = self.instrument - fit @ weighted

    def errors(self, root: float, intercept: bool = False) -> Floats:
        rows = self.rows
        errors, regressors = (
            rows.diffs if root == 1 else rows.diffs - (root - 1) * rows.level,
            rows.lagged,
        )
        if intercept:
            regressors = np.concatenate([np.ones((1, len(errors))), regressors])
        if not len(regressors):
            return errors
        fitted = solve_lad(regressors, errors, rows.weights)[0] @ regressors
        return zero_below(errors - fitted, tolerances.TIE * (1 + np.abs(fitted)))

    def scores(self, errors: Floats) -> Floats:
        return self.instrument * influence(errors, self.rho)

    def weighted_least_squares(self) -> float:
        """The paper's estimate of phi (section 2.2), of which the scores' sum is a multiple."""
        errors = self.errors(1.0)
        weighted = self.instrument / np.hypot(1, errors)
        return float(weighted @ errors / (weighted @ self.level or math.inf))

    def ratio_of(self, errors: Floats) -> float:
        """-2 log of the likelihood ratio, negative if the errors point to a smaller root."""
        scores = self.scores(errors)
        ratio, _ = likelihood_ratio(_with_balance(scores[None], self.adjusted))
        return math.copysign(ratio, np.add.reduce(scores))

    def signed_ratio(self, root: float) -> float:
        """The ratio at any root, for intervals.

        Below 1 the errors depend on the resting level. The running median is too poor a guess at
        it under heavy tails, so an intercept is estimated.
        """
        return self.ratio_of(self.errors(root, intercept=self.centre))


class ProfileEquations:
    """Section 4 of the paper: an intercept and the lags are profiled out of several equations.

    Random signs are added to the level's equation, which otherwise repeats the intercept's.
    """

    def __init__(self, series: Floats, lags: int, rho: str, adjusted: bool, signs: Floats) -> None:
        self.rows = rows = Rows.of(series, lags)
        self.rho, self.adjusted, self.signs = rho, adjusted, signs[-len(rows.diffs) :]
        ones = np.ones((1, len(rows.diffs)))
        damped_level = rows.level * np.hypot(1, rows.level) ** (-2 * _PROFILE_POWER)
        instruments = np.concatenate([ones, [damped_level, *map(bounded, rows.lagged)]])
        self.instruments = instruments * rows.weights**3
        self.regressors = np.concatenate([ones, rows.lagged])

    def _solve(self, nuisance: Floats, target: Floats) -> tuple[float, Floats, float]:
        """The ratio, its gradient in the nuisance parameters, and the level equation's sign."""
        errors = target - nuisance @ self.regressors
        scores = self.instruments * influence(errors, self.rho)
        scores[1] += self.signs
        n = len(errors)
        balanced = _with_balance(scores, self.adjusted)
        ratio, multiplier = likelihood_ratio(balanced)
        if math.isinf(ratio):
            return ratio, np.zeros(len(nuisance)), float(scores[1].sum())
        mass = 1 / (1 + multiplier @ balanced)
        if self.adjusted:
            mass = mass[:n] - mass[n] * _balance_factor(n) / n
        pull = mass * (multiplier @ self.instruments) * _influence_slope(errors, self.rho)
        return ratio, -2 * self.regressors @ pull, float(multiplier[1])

    def signed_ratio(self, root: float) -> float:
        target = self.rows.diffs - (root - 1) * self.rows.level
        nuisance, _ = solve_lad(self.regressors, target, self.rows.weights**3)

        def objective(candidate: Floats) -> tuple[float, Floats]:
            ratio, gradient, _ = self._solve(candidate, target)
            return min(ratio, 1e12), gradient  # the line search needs finite values

        nuisance = minimize(objective, nuisance, jac=True, method="L-BFGS-B", tol=1e-12).x
        ratio, _, direction = self._solve(nuisance, target)
        return math.copysign(ratio, direction)
