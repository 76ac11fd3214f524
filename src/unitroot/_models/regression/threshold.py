"""The fitted threshold autoregression.

The kernel scans every split of the lagged levels for the largest Wald statistic. This module takes
the best split, refits it accurately, and gives the attributes in the user's units.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.threshold.wald import scan_thresholds
from ..._core.types import Floats
from ..._data.problems import UnusableSeriesError
from ..description.detrending import Scaling
from .autoregression import is_stable, regression_arrays


@dataclass(frozen=True)
class Scan:
    """Which splits are tried: `min_size` rows on each side, at thresholds in the range."""

    regimes: int
    lags: int
    min_size: int
    lowest: float = -np.inf
    highest: float = np.inf


def by_regime(regressors: Floats, cuts: Floats) -> Floats:
    """Replace the level by its part in the lower regime and its part in the upper."""
    level = regressors[0]
    return np.concatenate([[level * (level <= cuts[0]), level * (level > cuts[1])], regressors[1:]])


@dataclass(frozen=True)
class ThresholdModel:
    """The level is measured from `scaling.origin`, which the outer regimes pull towards."""

    scaling: Scaling
    levels: Floats
    scan: Scan
    cuts: Floats  # the lower and the upper threshold, equal if there are two regimes
    coef: Floats  # lower regime, upper regime, lags, intercept
    residuals: Floats
    grid: Floats  # every threshold tried
    profile: Floats  # the best statistic with each as the lower and as the upper threshold

    @property
    def lags(self) -> int:
        return self.scan.lags

    @property
    def nobs(self) -> int:
        return len(self.residuals)

    @property
    def statistic(self) -> float:
        return float(self.profile.max())

    def is_stationary(self) -> bool:
        return all(is_stable(alpha, self.coef[2:-1]) for alpha in self.coef[:2])

    def null_differences(self) -> Floats:
        """Every difference less the regimes' pull; the serial correlation stays in."""
        return np.diff(self.levels) - self.coef[:2] @ by_regime(self.levels[None, :-1], self.cuts)

    def regime_of_rows(self) -> Any:
        """0, 1 or 2 for each row of the regression: below, within or above the band."""
        level = self.levels[self.lags : -1]
        return (level > self.cuts[0]).astype(int) + (level > self.cuts[1])

    def attributes(self) -> dict[str, Any]:
        banded, scaling = self.scan.regimes == 3, self.scaling
        regimes = [0, 1, 2] if banded else [0, 2]
        shares = np.bincount(self.regime_of_rows(), minlength=3) / len(self.residuals)
        return {
            "lags_": self.lags,
            "coef_": self.coef[:-1].copy(),
            "intercept_": float(self.coef[-1]) * scaling.scale,
            "center_": scaling.origin,
            "thresholds_": scaling.origin + scaling.scale * self.cuts[: self.scan.regimes - 1],
            "regime_coef_": np.array([self.coef[0], 0.0, self.coef[1]])[regimes],
            "regime_shares_": shares[regimes],
            "threshold_grid_": scaling.origin + scaling.scale * self.grid,
            "wald_profile_": (self.profile if banded else self.profile[:, 0]).copy(),
            "residuals_": self.residuals * scaling.scale,
        }


def fit_thresholds(levels: Floats, scaling: Scaling, scan: Scan) -> ThresholdModel:
    found = scan_thresholds(levels, scan)
    if found is None:
        raise UnusableSeriesError(
            f"has no threshold with {scan.min_size} values on each side, or no noise about its "
            "lags. Lower min_regime_size or lags, or use a longer series with more distinct values."
        )
    below, above, profile, best = found
    if above[-1] <= scan.lowest or below[0] > scan.highest:
        low, high = scaling.origin + scaling.scale * np.array([below[0], above[-1]])
        raise UnusableSeriesError(
            f"has no threshold within threshold_range that leaves {scan.min_size} values on each "
            f"side. Widen the range to reach between {low:g} and {high:g}."
        )
    # Any value in a gap splits the data alike; the middle keeps rounding from moving a row.
    grid = np.maximum(np.clip((below + above) / 2, scan.lowest, scan.highest), below)
    cuts = grid[list(best)]
    regressors, diffs = regression_arrays(levels, scan.lags, "c")
    regressors = by_regime(regressors, cuts)
    coef, residuals, _ = least_squares(regressors, diffs)
    return ThresholdModel(scaling, levels, scan, cuts, coef, residuals, grid, profile)
