"""The fitted Dickey-Fuller regression that the linear tests share.

It is dy[t] = phi * y[t-1] + psi @ lagged dy + trend terms + e[t], by least squares or by LAD. phi
is 0 under a unit root, and 1 - sum(psi) is the *long-run factor*, by which a shock's lasting effect
is divided.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._constants import limits, tolerances
from ..._core.description.roots import roots_within
from ..._core.lad.fit import fit_lad
from ..._core.least_squares.gram_schmidt import dickey_fuller, least_squares
from ..._core.replicates.kernel import Status
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..description.detrending import (
    N_TERMS,
    Scaling,
    trend_projector,
    trend_terms,
    typical_difference,
)

LARGEST_FACTOR_FLOOR = 0.5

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


def lagged_differences(diffs: Floats, lags: int) -> Floats:
    """The matrix whose row j is the differences' lag j + 1, on the dates that have all lags."""
    lagged = np.empty((lags, len(diffs) - lags))
    for j in range(lags):
        lagged[j] = diffs[lags - j - 1 : len(diffs) - j - 1]
    return lagged


def regression_arrays(levels: Floats, lags: int, trend: str) -> tuple[Floats, Floats]:
    """The regressors (level, lags, trend terms; one per row), and the differences they explain."""
    diffs = levels[1:] - levels[:-1]
    regressors = np.empty((1 + lags + N_TERMS[trend], len(diffs) - lags))
    regressors[0], regressors[1 + lags :] = levels[lags:-1], 1
    for lag in range(1, lags + 1):
        regressors[lag] = diffs[lags - lag : -lag]
    if trend == "ct":
        regressors[-1] = np.arange(lags + 1, len(levels))
    return regressors, diffs[lags:]


def forecasting_arrays(levels: Floats, lags: int, trend: str, start: int = 0) -> Floats:
    """The regressors for every date but the first; earlier differences count as zero."""
    diffs = np.concatenate([np.zeros(lags), np.diff(levels)])
    terms = trend_terms(start + 1, start + len(levels), trend)
    return np.concatenate([levels[None, :-1], lagged_differences(diffs, lags), terms])


def long_run_factor(psi: Floats) -> float:
    """The factor |1 - sum(psi)|. A negative one, as of some stationary data, would flip a test."""
    return max(abs(1 - sum(psi.tolist())), tolerances.SMALLEST_DIVISOR)


def factor_floor(regressors: Floats, residuals: Floats, picks: Floats) -> float:
    """The standard error of picks @ coef, up to the most by which a long-run factor is raised."""
    # Once the other regressors are freed of this one, its coefficient is the combination sought.
    pivot = int(np.abs(picks).argmax())
    own = regressors[pivot] / picks[pivot]
    others = np.delete(regressors - picks[:, None] * own, pivot, axis=0)
    length = least_squares(others, own)[2][-1]
    spare_rows = max(len(residuals) - len(regressors), 1)
    error = math.sqrt(residuals @ residuals / spare_rows) / length if length else math.inf
    return min(float(error), LARGEST_FACTOR_FLOOR)


def level_coefficients(phi: float, psi: Floats) -> Floats:
    """The same model as an autoregression of the level."""
    return np.concatenate([psi, [0.0]]) - np.concatenate([[-1 - phi], psi])


def is_stable(phi: float, psi: Floats) -> bool:
    """Whether this error-correction model is stationary."""
    return phi < 0 and roots_within(level_coefficients(phi, psi), 1)


def halving_time(response: Floats) -> float:
    """When the response to a unit shock first falls to a half, between dates geometrically."""
    halved = np.flatnonzero(response <= 0.5)
    if not halved.size:
        return math.inf
    date = halved[0]
    before, after = response[date - 1 : date + 1]
    # No geometric path leads to zero or below, so a steeper fall goes on in proportion.
    least = min(before / 4, 0.25)
    share = math.log(2 * before) / math.log(before / max(after, least))
    return float(date - 1 + share * min((before - least) / (before - after), 1))


def half_life(phi: float, psi: Floats) -> float:
    if phi >= 0:
        return math.inf
    from scipy.signal import lfilter  # slow to import, and seldom needed

    polynomial = np.append(1.0, -level_coefficients(phi, psi))
    for length in (100, limits.LONGEST_RESPONSE) if is_stable(phi, psi) else (100,):
        if (found := halving_time(lfilter([1.0], polynomial, np.eye(1, length)[0]))) < math.inf:
            break
    return found


@dataclass(frozen=True)
class Autoregression:
    """The regression dy = phi * y + psi @ lagged dy + trend terms + residual, on scaled values."""

    scaling: Scaling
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
    def floored_factor(self) -> float:
        """The long-run factor, but no less than its standard error.

        The hybrid bootstrap holds the factor fixed. One that is near zero by chance would blow up
        a statistic, or a unit's walk, and no replicate would show that this can happen.
        """
        factor = long_run_factor(self.psi) if self.lags else 1.0
        if factor >= LARGEST_FACTOR_FLOOR:
            return factor
        regressors = regression_arrays(self.levels, self.lags, self.trend)[0]
        picks = np.zeros(len(regressors))
        picks[1 : self.lags + 1] = 1
        return max(factor, factor_floor(regressors, self.residuals, picks))

    def is_stationary(self) -> bool:
        return is_stable(self.phi, self.psi)

    def attributes(self) -> dict[str, Any]:
        """The fitted attributes, in the user's units; time counts rows from 0."""
        scaling, coef = self.scaling, self.coef.tolist()
        phi = coef[0]
        constant, slope = (*coef[self.lags + 1 :], 0.0, 0.0)[:2]
        drift = scaling.drift * (1 + phi - sum(coef[1 : self.lags + 1]))
        return {
            "lags_": self.lags,
            "coef_": self.coef[: self.lags + 1].copy(),
            "intercept_": constant * scaling.scale - phi * scaling.origin + drift,
            "trend_coef_": slope * scaling.scale - phi * scaling.drift,
            "residuals_": self.residuals * scaling.scale,
        }


def fit_least_squares(
    levels: Floats, scaling: Scaling, lags: int, trend: str, method: str, terms: str = "n"
) -> Autoregression:
    """Detrend by `method`, then regress, with the trend `terms` inside the regression."""
    projector = trend_projector(len(levels), trend, method)
    levels, start, slope, coef, residuals, dependent = dickey_fuller(
        levels, projector, lags, N_TERMS[terms]
    )
    if dependent >= 0:
        raise UnusableSeriesError(_EXACT if dependent == len(coef) else COLLINEAR)
    return Autoregression(scaling.shifted(start, slope), levels, lags, terms, coef, residuals)


def solve_lad(
    regressors: Floats, response: Floats, weights: Floats | None = None
) -> tuple[Floats, int]:
    """LAD coefficients, with zeros for dependent regressors, and the regressors' rank."""
    status, coef, rank = fit_lad(regressors.T, response, weights)
    if status == Status.FAILED:
        raise UnusableSeriesError(UNSOLVED)
    return coef, rank


def fit_absolute(
    levels: Floats, scaling: Scaling, lags: int, trend: str, *, full_rank: bool = True
) -> Autoregression:
    """Regress by LAD, with the trend terms inside the regression."""
    regressors, diffs = regression_arrays(levels, lags, trend)
    coef, rank = solve_lad(regressors, diffs)
    if full_rank and rank < len(regressors):
        raise UnusableSeriesError(COLLINEAR)
    return Autoregression(scaling, levels, lags, trend, coef, diffs - coef @ regressors)


def phi_resolution(levels: Floats) -> float:
    """The size under which a LAD coefficient on the level is the rounding error of a zero."""
    return tolerances.TIE * typical_difference(levels) / float(levels.max() - levels.min())


def t_ratio(model: Autoregression) -> float:
    regressors, diffs = regression_arrays(model.levels, model.lags, model.trend)
    *_, level_length, residual_length = least_squares(regressors[::-1], diffs)[2]
    spare_rows = len(diffs) - len(regressors)
    return float(model.phi * level_length * math.sqrt(spare_rows) / residual_length)


def does_not_explode(levels: Floats, lags: int, trend: str) -> bool:
    """For tests that fit no autoregression of their own. A root just over 1 may be chance."""
    coef = least_squares(*regression_arrays(levels, lags, trend))[0]
    return roots_within(level_coefficients(coef[0], coef[1 : lags + 1]), 1 + 4 / len(levels))
