"""The cointegration test of Engle and Granger.

`_models/cointegration/spread.py` fits the two regressions, and `spread_null.py` rebuilds unrelated
walks. Intervals need a model of all the series, so they come from dynamic OLS (Stock and Watson
1993) in an error correction model.
"""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._budget.clock import timed
from .._constants import limits
from .._core.types import Floats, Seed
from .._data.arranging.separate import Data
from .._data.problems import Notes
from .._docstrings import shared_docs
from .._engine.driver import Bootstrap, Plan
from .._engine.inference import Evidence
from .._engine.limiting_laws import tabulated
from .._models.cointegration.functions import find_functions
from .._models.cointegration.spread import LevelsRegression, SpreadModel
from .._models.cointegration.spread_null import SpreadNull
from .._models.cointegration.system import System, choose_lags
from .._models.description.memory import Memory, lags_in_force
from .._models.regression.autoregression import half_life, t_ratio
from .._models.regression.lags import LagChoice
from .._reporting import cautions, plots
from .._reporting.detailed_results import CointegrationResult, common_fields
from .._reporting.question import COINTEGRATION, Question
from .._reporting.result import UnitRootResult
from .base.cointegration import CointegrationTest, Relation, RelationEvidence
from .base.fit import GroupFit
from .base.growth import steady_growth, verdicts_of
from .base.relations import Relations
from .base.samples import Group
from .base.systems import (
    OF_SYSTEMS,
    check_size,
    fixed_terms_of,
    functions_among,
    on_shared_dates,
    period_of,
    shared_values,
    stationary_members,
    system_fit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUESTION = Question(
    "the series are not cointegrated: their spread has a unit root",
    "they are cointegrated: the spread is stationary",
    COINTEGRATION,
    decides=None,
)


@dataclass(kw_only=True)
class _SpreadEvidence(RelationEvidence):
    model: SpreadModel

    def half_life(self) -> float | None:
        is_pair = len(self.model.regression.coef) == 1
        return half_life(self.model.phi, self.model.psi) if is_pair else None

    def extend(self, result: UnitRootResult) -> CointegrationResult:
        model = self.model
        if len(model.regression.coef) > 1:
            return CointegrationResult(**common_fields(result))
        return CointegrationResult(
            **common_fields(result),
            hedge_ratio=float(model.regression.coef[0]),
            half_life=self.half_life() if result.reject else math.inf,
        )


@shared_docs
class EngleGranger(CointegrationTest[SpreadModel]):
    """The cointegration test of Engle and Granger (1987), with a wild bootstrap.

    The first column is regressed on the others, and the null is no cointegration, phi = 0::

        y[t] = coef_ @ x[t] + trend terms + u[t]
        du[t] = phi * u[t-1] + psi_1 * du[t-1] + ... + psi_p * du[t-p] + e[t]

    The statistic is the t ratio of phi, so the order of the columns matters. Every replicate refits
    both regressions, on the dates that all series have. A spread that was fitted must not go to a
    one-series test, which would reject far too often. The series' growth may slow or quicken.

    Parameters
    ----------
    trend : {"c", "ct", "n"}, default "c"
        The terms of the cointegrating regression: a constant, also a linear trend, or none.
    lags : {"maic", "rescaled-maic", "aic", "bic"} or int, default "maic"
        The spread's lagged differences, or the criterion that chooses them. BIC stands in for MAIC
        where its memory is plainly short. The intervals rest on a model of all the series, whose
        lags BIC chooses unless this is a number.
    $max_lags $period $missing $n_resamples $random_state $n_jobs $verbose
    exog : name or list of names, optional
        Columns of X that enter the regression as they are, such as dummies. They are not tested,
        and replicates keep them.
    $breaks

    Attributes
    ----------
    coef_ : ndarray of shape (n_series - 1,)
        The cointegrating coefficients, or hedge ratios. ``errors="skip"`` may leave out any column
        but the first, and these are then for the others that remain.
    intercept_, trend_coef_ : float
        The cointegrating regression's deterministic terms.
    break_coef_, exog_coef_ : ndarray
        Its coefficients on the breaks, in the order of their dates, and on `exog`, in that of X.
    $lags_

    See Also
    --------
    Johansen : The cointegration rank, whatever the order of the columns.

    References
    ----------
    Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction: representation,
    estimation, and testing. *Econometrica* 55.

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
    exog_coef_: Floats
    _coef_sign = -1
    _allowed = OF_SYSTEMS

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
        exog: Any = None,
        breaks: Any = None,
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
        self.exog = exog
        self.breaks = breaks

    @timed
    @shared_docs
    def half_life(self, level: float = 0.95) -> Floats:
        """Estimate the observations in which a shock to the spread loses half its effect.

        Parameters
        ----------
        $level

        Returns
        -------
        ndarray of shape (3,)
            The median-unbiased estimate, and the two ends of its interval. The upper end is
            infinite unless the test finds cointegration at (1 - level) / 2.
        """
        return self._half_lives(level)[0]

    def transform(self, X: Any) -> Floats:
        """Compute the spread, less any season, breaks and exogenous columns.

        Parameters
        ----------
        X : array-like or data frame
            The same series as in `fit`. Observations are placed by their dates; without dates they
            follow the training data, unless they repeat them.

        Returns
        -------
        ndarray of shape (n, 1)
            The spread; NaN where a series has no value.
        """
        relation = self._fitted_relation()
        pattern, k = relation.pattern, len(relation.members)
        new, values, ticks = self._new_rows(
            X, needs_dates=self.trend == "ct" or pattern is not None
        )
        spread = values[:, 0] - values[:, 1:k] @ self.coef_ - self.intercept_
        spread -= self.trend_coef_ * ticks + self._shifts(ticks)
        if relation.exogenous:
            spread -= values[:, k:] @ self.exog_coef_
        if pattern is not None:
            spread -= pattern[ticks % len(pattern)]
        return new.as_given(spread[:, None])

    @shared_docs
    def plot_spread(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fitted spread on the dates that all series share.

        Parameters
        ----------
        $ax

        $returns_axes
        """
        fit = self._select()
        return plots.spread(on_shared_dates(fit.sample, fit.model.spreads()[0]), ax)

    @shared_docs
    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the output of `transform`.

        Parameters
        ----------
        $input_features

        Returns
        -------
        ndarray of str
            The one name, "spread".
        """
        self._input_names(input_features)
        return np.array(["spread"], dtype=object)

    def _question(self) -> Question:
        return _QUESTION

    def _read_samples(self, data: Data, *, skip: bool) -> list[Group]:
        system = check_size(self._read_group(data, skip=skip), limits.MAX_SERIES_IN_RELATION)
        if system.refusals and (first := min(system.refusals)) < min(system.members):
            raise ValueError(f"The first column is the one to explain. {system.refusals[first]}")
        return [system]

    def _fit_sample(self, sample: Group) -> GroupFit[SpreadModel]:
        period = period_of(sample, self.period)
        values, ticks = shared_values(sample)
        fitted = LevelsRegression.fit(
            values, ticks, fixed_terms_of(sample), self.trend, period, find_functions(values[1:])
        )
        rule = lags_in_force(self.lags, fitted.memory)
        choice = LagChoice.of(fitted.residuals, rule, self.max_lags, self.trend)
        return system_fit(sample, SpreadModel.of(fitted, choice), period)

    def _plan(
        self, fit: GroupFit[SpreadModel], bootstrap: Bootstrap, *, steady: bool = False
    ) -> Plan:
        model, fitted = fit.model, fit.model.regression
        null, statistic = SpreadNull.of(model, steady=steady), t_ratio(model)
        law = (
            None if fitted.fixed_terms.n_terms else tabulated("t", fitted.trend, len(fitted.levels))
        )

        def evidence(replicates: Floats) -> Evidence:
            return _SpreadEvidence(
                statistic, "left", replicates[:, 0], model.choice.settings, law, model=model
            )

        def notes(found: Evidence, alpha: float) -> Notes:
            if found.pvalue <= alpha:
                return self._doubts(fit)
            why = cautions.terms_of_relation(self.trend, len(fitted.fixed_terms.breaks))
            if not isinstance(self.lags, str):
                memory = Memory(fitted.residuals, "c", n_fitted=len(fitted.levels))
                why += cautions.needless_lags(memory, model.lags)
            if not null.has_path:
                return why
            plan = self._plan(fit, bootstrap, steady=True)
            (other,) = verdicts_of(plan, bootstrap, alpha, found.n_resamples)
            return why + steady_growth(other, alpha, "cointegration")

        return Plan([null.kernel], evidence, notes)

    def _relation_of(self, fit: GroupFit[SpreadModel]) -> Relation:
        pattern, exogenous = fit.model.regression.pattern, list(fit.sample.exogenous)
        return replace(super()._relation_of(fit), pattern=pattern, exogenous=exogenous)

    def _doubts(self, fit: GroupFit[SpreadModel]) -> Notes:
        return stationary_members(fit, self.trend)

    def _doubts_of_intervals(self, fit: GroupFit[SpreadModel]) -> Notes:
        return self._doubts(fit) + functions_among(fit.sample)

    def _relations(self, fit: GroupFit[SpreadModel]) -> Relations:
        trend = "drift" if self.trend == "c" else self.trend  # the regression's constant is free
        fixed_terms = fit.model.regression.fixed_terms
        # What moves the level of the spread moves the differences at its date and the next.
        earlier = np.hstack([fixed_terms.exog[:, :1], fixed_terms.exog[:, :-1]])
        fixed_terms = replace(fixed_terms, exog=np.vstack([fixed_terms.exog, earlier]))
        system = System.of(*shared_values(fit.sample), trend, fit.period, fixed_terms)
        rule = "bic" if isinstance(self.lags, str) else self.lags  # MAIC is for one series
        lags, (k, n) = choose_lags(system, rule, self.max_lags), system.levels.shape
        system, regimes = system.for_lags(lags), enumerate(fixed_terms.regimes())
        # Leads and lags must leave a date in each regime whose level is estimated.
        room = min(len(own) - 2 for at, own in regimes if at not in system.short_regimes)
        reach = min(round(n ** (1 / 4)), n // (10 * k), min(system.most_lags(), room) // 2)
        return Relations(system, lags, 1, system.dynamic_ols(reach))

    def _pvalue_of_lower_rank(self, fit: GroupFit[SpreadModel], bootstrap: Bootstrap) -> float:
        return bootstrap.carry_out(self._plan(fit, bootstrap))[0].pvalue
