"""The cointegration test of Engle and Granger."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..._constants import limits
from ..._core.types import Floats, Seed
from ..._data.parameters import check_choice
from ..._data.problems import Notes
from ..._data.separate import Data
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.autoregression import half_life, t_ratio
from ..._models.cointegration.system import System, choose_lags
from ..._models.detrending import N_TERMS
from ..._models.lags import check_lags
from ..._reporting import plots
from ..._reporting.detailed_results import CointegrationResult, common_fields
from ..._reporting.question import COINTEGRATION, Question
from ..._reporting.result import UnitRootResult
from ..base.cointegration import CointegrationTest
from ..base.fit import GroupFit
from ..base.relations import Relations
from ..base.results import DetailedEvidence
from ..base.samples import Group
from ..base.systems import (
    period_of,
    read_system,
    shared_rows,
    shared_values,
    stationary_members,
    system_fit,
)
from .model import SpreadModel, SpreadNull, fit_spread

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUESTION = Question(
    "the series are not cointegrated: their spread has a unit root",
    "the spread reverts",
    COINTEGRATION,
    decides=None,
)


@dataclass(frozen=True, kw_only=True)
class _SpreadEvidence(DetailedEvidence):
    model: SpreadModel

    def extend(self, result: UnitRootResult) -> CointegrationResult:
        if len(self.model.levels) > 2:
            return CointegrationResult(**common_fields(result))
        spread = self.model.spread
        return CointegrationResult(
            **common_fields(result),
            hedge_ratio=float(self.model.coef[0]),
            half_life=half_life(spread.phi, spread.psi) if result.reject else math.inf,
        )


class EngleGranger(CointegrationTest[SpreadModel]):
    """The cointegration test of Engle and Granger (1987): is a fitted spread stationary?

    The first column is regressed on the others, and the statistic is the ADF t ratio of what is
    left, so the order of the columns matters. Every replicate refits that regression. A spread
    that was fitted must not go to a one-series test, which would reject far too often.

    Parameters
    ----------
    trend : {"c", "ct", "n"}, default "c"
        The terms in the regression of the first column on the others.
    period : int, "auto" or None, default None
        Takes a seasonal pattern out of each series, in every replicate too.
    lags, max_lags, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`. BIC stands in for MAIC on a spread that plainly reverts fast. Only
        the dates that all series have are used. ``errors="skip"`` may leave out any column but
        the first, and `coef_` is then for the others that remain. The intervals rest on a model of
        all the series, whose lags `Johansen`'s rule chooses unless `lags` is a number.

    Attributes
    ----------
    coef_ : ndarray of shape (n_series - 1,)
        The spread is the first column, less ``coef_`` times the others and the trend terms.
    intercept_, trend_coef_ : float
    lags_ : int

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import EngleGranger
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=250).cumsum()
    >>> model = EngleGranger(random_state=0)
    >>> model.test({"y": 2 * x + rng.normal(size=250), "x": x}).verdict
    'cointegration found at the 5% level'
    >>> model.coef_.round(1)
    array([2.])
    """

    coef_: Floats
    intercept_: float
    trend_coef_: float
    _coef_sign = -1

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def half_life(self, level: float = 0.95) -> Floats:
        """The dates in which a shock to the spread loses half its effect: (estimate, low, high).

        The estimate is median-unbiased. The upper end is infinite unless the test shows that the
        series are cointegrated, at (1 - level) / 2.
        """
        return self._half_lives(level)[0]

    def transform(self, X: Any) -> Floats:
        """The spread, less any season, as one column; NaN where a series has no value."""
        pattern = self._select().model.pattern
        new, values, ticks = self._new_rows(
            X, needs_dates=self.trend == "ct" or pattern is not None
        )
        spread = values[:, 0] - values[:, 1:] @ self.coef_ - self.intercept_
        spread -= self.trend_coef_ * ticks
        if pattern is not None:
            spread -= pattern[ticks % len(pattern)]
        return new.as_given(spread[:, None])

    def plot_spread(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fitted spread on the dates that all series share."""
        fit = self._select()
        rows, first = shared_rows(fit.sample), fit.sample.members[0]
        values = fit.model.spread.levels * fit.model.scale
        spread = replace(first, values=values, first_row=int(rows[0]), gapped_rows=rows)
        return plots.spread(spread, ax)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The one name, "spread"."""
        self._input_names(input_features)
        return np.array(["spread"], dtype=object)

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        check_lags(self.lags, self.max_lags)
        self._check_period()

    def _question(self) -> Question:
        return _QUESTION

    def _run(self, X: Any, *arguments: Any, **options: Any) -> Any:
        if X is not None and type(self).fit is not EngleGranger.fit:
            self.fit(X)  # a subclass may prepare its data there
            X = None
        return super()._run(X, *arguments, **options)

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        most = limits.MAX_SERIES_IN_RELATION
        system = read_system(type(self).__name__, data, self.missing, self.period, most, skip=skip)
        if 0 in system.refusals:
            raise ValueError(f"The first column is the one to explain. {system.refusals[0]}")
        return [system]

    def _fit_sample(self, sample: Group) -> GroupFit[SpreadModel]:
        period = period_of(sample, self.period)
        model = fit_spread(*shared_values(sample), self.trend, self.lags, self.max_lags, period)
        return system_fit(sample, model, period)

    def _evaluate(self, fit: GroupFit[SpreadModel], bootstrap: Bootstrap) -> Evidence:
        replicates = bootstrap.run(SpreadNull.of(fit.model).kernel)
        return _SpreadEvidence(
            t_ratio(fit.model.spread),
            "left",
            replicates.values[:, 0],
            replicates.n_redraws,
            doubts=partial(self._doubts, fit),
            model=fit.model,
        )

    def _doubts(self, fit: GroupFit[SpreadModel]) -> Notes:
        return stationary_members(fit, self.trend)

    def _relations(self, fit: GroupFit[SpreadModel]) -> Relations:
        trend = "drift" if self.trend == "c" else self.trend  # the regression's constant is free
        system = System.of(*shared_values(fit.sample), trend, fit.period)
        rule = "bic" if isinstance(self.lags, str) else self.lags  # MAIC is for one series
        lags, (k, n) = choose_lags(system, rule, self.max_lags), system.levels.shape
        reach = min(round(n ** (1 / 4)), n // (10 * k), system.most_lags() // 2)
        return Relations(system, lags, 1, system.dynamic_ols(reach))

    def _pvalue_of_fewer(self, fit: GroupFit[SpreadModel], bootstrap: Bootstrap) -> float:
        return self._evaluate(fit, bootstrap).pvalue
