"""The fitted Dickey-Fuller regression that the linear tests share."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.description.roots import roots_within
from .._core.lad.fit import fit_lad
from .._core.least_squares.gram_schmidt import dickey_fuller, least_squares
from .._core.replicates.kernel import Status
from .._core.types import Floats
from .._data.problems import UnusableSeriesError
from .detrending import N_TERMS, Units, trend_projector, trend_terms, typical_step

LARGEST_GUARD = 0.5
COLLINEAR = (
    "has a lagged level and lagged differences that are collinear, as in a series that hardly "
    "ever moves or that grows without noise. Use fewer lags or a longer stretch, or take logs."
)
UNSOLVED = (
    "spans too many orders of magnitude for the LAD solver to prove its answer. "
    "Take logs, or check its outliers."
)
_EXACT = (
    "is fitted exactly by its own past, so it has no random part to test. "
    "Use fewer lags, or take logs of a series that grows geometrically."
)


def lagged_steps(steps: Floats, lags: int) -> Floats:
    """Row j holds the steps j + 1 dates back, for every step that has all its lags."""
    lagged = np.empty((lags, len(steps) - lags))
    for j in range(lags):
        lagged[j] = steps[lags - j - 1 : len(steps) - j - 1]
    return lagged


def regression_arrays(levels: Floats, lags: int, trend: str) -> tuple[Floats, Floats]:
    """The regressors (level, lags, trend terms; one per row) and the steps they explain."""
    steps = levels[1:] - levels[:-1]
    terms = trend_terms(lags + 1, len(levels), trend)
    return np.concatenate([levels[None, lags:-1], lagged_steps(steps, lags), terms]), steps[lags:]


def forecasting_arrays(levels: Floats, lags: int, trend: str, start: int = 0) -> Floats:
    """The regressors for every row but the first; steps before the data count as zero."""
    steps = np.concatenate([np.zeros(lags), np.diff(levels)])
    terms = trend_terms(start + 1, start + len(levels), trend)
    return np.concatenate([levels[None, :-1], lagged_steps(steps, lags), terms])


def long_run_factor(psi: Floats) -> float:
    """|1 - sum(psi)|. The sign turns on strongly stationary data, and would turn the test's."""
    return max(abs(1 - sum(psi.tolist())), 1e-8)


def guard(regressors: Floats, residuals: Floats, picks: Floats) -> float:
    """The standard error of picks @ coef, up to the most by which a long-run factor is raised."""
    # Once the other regressors are freed of this one, its coefficient is the combination sought.
    pivot = int(np.abs(picks).argmax())
    own = regressors[pivot] / picks[pivot]
    others = np.delete(regressors - picks[:, None] * own, pivot, axis=0)
    length = least_squares(others, own)[2][-1]
    spare_rows = max(len(residuals) - len(regressors), 1)
    error = math.sqrt(residuals @ residuals / spare_rows) / length if length else math.inf
    return min(float(error), LARGEST_GUARD)


def level_coefficients(phi: float, psi: Floats) -> Floats:
    """The same model as an autoregression of the level."""
    return np.concatenate([psi, [0.0]]) - np.concatenate([[-1 - phi], psi])


def is_stable(phi: float, psi: Floats) -> bool:
    """Whether the levels of this error-correction model revert."""
    return phi < 0 and roots_within(level_coefficients(phi, psi), 1)


@dataclass(frozen=True)
class Autoregression:
    """step = phi * level + psi @ lagged steps + trend terms + residual, all in `units`."""

    units: Units
    levels: Floats
    lags: int
    trend: str  # the terms inside the regression
    coef: Floats
    residuals: Floats

    @property
    def phi(self) -> float:
        return float(self.coef[0])

    @property
    def psi(self) -> Floats:
        return self.coef[1 : self.lags + 1]

    @property
    def coefficient_statistic(self) -> float:
        return len(self.levels) * self.phi / long_run_factor(self.psi)

    @property
    def nobs(self) -> int:
        return len(self.residuals)

    @property
    def guarded_factor(self) -> float:
        """The long-run factor, but no less than its standard error.

        The hybrid bootstrap holds the factor fixed. One that is near zero by chance would blow up
        a statistic, or a unit's walk, and no replicate would show that this can happen.
        """
        factor = long_run_factor(self.psi)
        if factor >= LARGEST_GUARD:
            return factor
        regressors = regression_arrays(self.levels, self.lags, self.trend)[0]
        picks = np.zeros(len(regressors))
        picks[1 : self.lags + 1] = 1
        return max(factor, guard(regressors, self.residuals, picks))

    def reverts(self) -> bool:
        return is_stable(self.phi, self.psi)

    def forecast(self, values: Floats, start: int = 0) -> Floats:
        """Forecast each value but the first from those before it. They begin at row `start`."""
        levels = self.units.apply(values - self.units.drift * start)
        regressors = forecasting_arrays(levels, self.lags, self.trend, start)
        return values[:-1] + self.units.drift + self.units.scale * (self.coef @ regressors)

    def attributes(self) -> dict[str, Any]:
        """The fitted attributes, in the user's units; time counts rows from 0."""
        units, phi = self.units, self.phi
        constant, slope = (*self.coef[self.lags + 1 :].tolist(), 0.0, 0.0)[:2]
        drift = units.drift * (1 + phi - sum(self.psi.tolist()))
        return {
            "lags_": self.lags,
            "coef_": self.coef[: self.lags + 1].copy(),
            "intercept_": constant * units.scale - phi * units.origin + drift,
            "trend_coef_": slope * units.scale - phi * units.drift,
            "residuals_": self.residuals * units.scale,
        }


def fit_least_squares(
    levels: Floats, units: Units, lags: int, trend: str, method: str, terms: str = "n"
) -> Autoregression:
    """Detrend by `method`, then regress, with the trend `terms` inside the regression."""
    projector = trend_projector(len(levels), trend, method)
    levels, start, slope, coef, residuals, dependent = dickey_fuller(
        levels, projector, lags, N_TERMS[terms]
    )
    if dependent >= 0:
        raise UnusableSeriesError(_EXACT if dependent == len(coef) else COLLINEAR)
    return Autoregression(units.shifted(start, slope), levels, lags, terms, coef, residuals)


def solve_lad(
    regressors: Floats, response: Floats, weights: Floats | None = None
) -> tuple[Floats, int]:
    """LAD coefficients, with zeros for dependent regressors, and the regressors' rank."""
    status, coef, rank = fit_lad(regressors.T, response, weights)
    if status == Status.FAILED:
        raise UnusableSeriesError(UNSOLVED)
    return coef, rank


def fit_absolute(
    levels: Floats, units: Units, lags: int, trend: str, *, full_rank: bool = True
) -> Autoregression:
    """Regress by LAD, with the trend terms inside the regression."""
    regressors, steps = regression_arrays(levels, lags, trend)
    coef, rank = solve_lad(regressors, steps)
    if full_rank and rank < len(regressors):
        raise UnusableSeriesError(COLLINEAR)
    return Autoregression(units, levels, lags, trend, coef, steps - coef @ regressors)


def phi_resolution(levels: Floats) -> float:
    """Below this, a LAD coefficient on the level is the rounding error of an exact zero."""
    return 1e-9 * typical_step(levels) / float(levels.max() - levels.min())


def t_ratio(model: Autoregression) -> float:
    regressors, steps = regression_arrays(model.levels, model.lags, model.trend)
    *_, level_length, residual_length = least_squares(regressors[::-1], steps)[2]
    spare_rows = len(steps) - len(regressors)
    return float(model.phi * level_length * math.sqrt(spare_rows) / residual_length)


def does_not_explode(levels: Floats, lags: int, trend: str) -> bool:
    """For tests that fit no autoregression of their own. A root just over 1 may be chance."""
    coef = least_squares(*regression_arrays(levels, lags, trend))[0]
    return roots_within(level_coefficients(coef[0], coef[1 : lags + 1]), 1 + 4 / len(levels))
