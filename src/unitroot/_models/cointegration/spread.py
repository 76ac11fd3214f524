"""The cointegrating regression of a few series, and the test of what it leaves: their spread.

These are the two steps of Engle and Granger (1987): a regression in levels, and then a
Dickey-Fuller regression, without trend terms, on its residuals.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError
from ..description.detrending import N_TERMS, Scaling, scale_rows, trend_terms
from ..description.memory import Memory
from ..description.seasons import fit_pattern
from ..regression.autoregression import Autoregression, fit_least_squares
from ..regression.lags import LagChoice
from .fixed_terms import FixedTerms


@dataclass(frozen=True)
class LevelsRegression:
    """The regression of the first series on the others, in levels."""

    levels: Floats  # one series in each row, in working units, and the response last
    residuals: Floats
    scale: float  # of the response
    trend: str
    fixed_terms: FixedTerms
    functions: tuple[int, ...]  # the rows of `levels` that are functions of other regressors
    # In the user's units.
    coef: Floats
    intercept: float
    trend_coef: float
    break_coef: Floats
    exog_coef: Floats
    pattern: Floats | None  # the spread's level in each season

    @classmethod
    def fit(
        cls,
        values: Floats,
        ticks: Integers,
        fixed_terms: FixedTerms,
        trend: str,
        period: int | None,
        functions: Iterable[int] = (),
    ) -> "LevelsRegression":
        """`values` has one series in each row, the response first."""
        values, n_terms, patterns = np.roll(values, -1, axis=0), N_TERMS[trend], None
        if period:
            unshifted = values - fixed_terms.effect_on(values)
            patterns = np.array([fit_pattern(row, ticks, period) for row in unshifted])
            values = values - patterns[:, ticks % period]
        levels, origins, scales = scale_rows(values, trend)
        terms = np.vstack(
            [np.array([np.ones(len(ticks)), ticks])[:n_terms], fixed_terms.in_levels()]
        )
        if len(ticks) < len(terms) + len(levels) + 2:
            raise UnusableSeriesError(
                f"shares {len(ticks)} dates with the other series, too few for so many regressors."
            )
        coef, residuals, lengths = least_squares(np.vstack([terms, levels[:-1]]), levels[-1])
        if not lengths[len(terms) : -1].all():
            raise UnusableSeriesError("has regressors that repeat one another. Drop one of them.")
        of_terms, of_breaks, of_exog, slopes = np.split(
            coef * scales[-1], [n_terms, n_terms + len(fixed_terms.breaks), len(terms)]
        )
        slopes /= scales[:-1]
        sizes = np.abs(np.append(slopes, 1) * np.abs(values).max(axis=1))
        if np.abs(residuals).max() * scales[-1] <= 8 * tolerances.ROUNDING * sizes.sum():
            raise UnusableSeriesError(
                "is an exact combination of the other series, so its spread has no random part to "
                "test. Leave one out."
            )
        intercept, trend_coef = (*of_terms, 0.0, 0.0)[:2]
        return cls(
            levels,
            residuals,
            float(scales[-1]),
            trend,
            fixed_terms,
            tuple(functions),
            slopes,
            float(intercept + origins[-1] - slopes @ origins[:-1]),
            float(trend_coef),
            of_breaks,
            of_exog / fixed_terms.exog_scales,
            None if patterns is None else patterns[-1] - slopes @ patterns[:-1],
        )

    @cached_property
    def memory(self) -> Memory:
        """The spread's memory. Each fitted slope makes it look shorter than it is."""
        return Memory(self.residuals, "c", n_fitted=len(self.coef))

    @property
    def walks(self) -> Floats:
        """The series that replicates rebuild."""
        return np.delete(self.levels, self.functions, axis=0) if self.functions else self.levels

    def diffs(self) -> Floats:
        """The walks' differences, less the part that no replicate's spread would keep."""
        return np.diff(self.walks - self.fixed_terms.effect_on(self.walks))

    def kept_terms(self) -> Floats:
        """The regressors that replicates keep. A function's linear part goes with its walks."""
        n, regressors = self.levels.shape[1], self.walks[:-1]
        terms = np.vstack([trend_terms(0, n, self.trend), self.fixed_terms.in_levels()])
        linear = np.vstack([terms, regressors])
        return np.vstack(
            [terms, *(least_squares(linear, self.levels[at])[1] for at in self.functions)]
        )


@dataclass(frozen=True)
class SpreadModel(Autoregression):
    """The Dickey-Fuller regression of a spread."""

    regression: LevelsRegression
    choice: LagChoice

    @classmethod
    def of(cls, regression: LevelsRegression, choice: LagChoice) -> "SpreadModel":
        spread = regression.residuals
        fitted = fit_least_squares(spread, Scaling(0, 0, 1), choice.order(spread, "n"), "n", "ols")
        return cls(**vars(fitted), regression=regression, choice=choice)

    def spreads(self) -> Floats:
        """The one spread, as a row in the user's units."""
        return self.regression.residuals[None] * self.regression.scale

    def attributes(self) -> dict[str, Any]:
        fitted = self.regression
        return {
            "coef_": fitted.coef.copy(),
            "intercept_": fitted.intercept,
            "trend_coef_": fitted.trend_coef,
            "break_coef_": fitted.break_coef.copy(),
            "exog_coef_": fitted.exog_coef.copy(),
            "lags_": self.lags,
        }
