"""The LAD test with independently resampled residuals.

This is Moreno and Romo's (2000) bootstrap, with lags and trend terms added. Drawing the residuals
independently mixes calm dates with volatile ones, so a rejection is checked for heteroskedasticity.
"""

from functools import partial

from .._core.lad.statistic import LADStatistic
from .._core.replicates.null_model import Scheme
from .._core.types import Floats, Seed
from .._data.allowed import Allowed
from .._data.arranging.series import Series
from .._data.problems import Notes
from .._docstrings import shared_docs
from .._engine.driver import Bootstrap, Plan
from .._engine.inference import TAILS, Evidence, zero_below
from .._models.description.detrending import Scaling, trend_terms
from .._models.null.null_model import NullModel, stable_ar
from .._models.regression.autoregression import (
    Autoregression,
    fit_absolute,
    long_run_factor,
    phi_resolution,
    regression_arrays,
    solve_lad,
)
from .._reporting import cautions
from .._reporting.question import Question, unit_root_question
from .base.allowed import SHARED
from .base.fit import Fit
from .base.fitting import fit_autoregressive, why_nothing_is_found
from .base.forecasting import SeriesForecaster
from .base.hypothesis import SeriesTest


def _fit_under_the_null(model: Autoregression) -> tuple[Floats, Floats]:
    """The lags' coefficients and the residuals of the same regression without the level."""
    regressors, diffs = regression_arrays(model.levels, model.lags, model.trend)
    coef = solve_lad(regressors[1:], diffs)[0] if len(regressors) > 1 else diffs[:0]
    return coef[: model.lags], diffs - coef @ regressors[1:]


@shared_docs
class BootstrapLAD(SeriesForecaster, SeriesTest[Autoregression]):
    """The LAD unit root test of Moreno and Romo (2000), for independent innovations.

    The null is a unit root, phi = 0, in the median regression::

        dy[t] = phi * y[t-1] + psi_1 * dy[t-1] + ... + psi_p * dy[t-p] + trend terms + e[t]

    The statistic is n * phi / (1 - sum(psi)). Residuals are resampled independently, cumulated into
    a random walk and fitted again. It can also test against explosive growth.

    The paper proves the test valid for innovations of finite variance, with no lags or trend terms,
    and leaves infinite variance open. That it keeps its size there too rests on simulation. A
    variance break makes it reject far too often, with a warning.

    Parameters
    ----------
    $trend $lags $max_lags
    bootstrap : {"symmetric", "centered"}, default "symmetric"
        Draw from the residuals and their negatives, or from the residuals less their mean. Under
        skewed innovations use the second.
    alternative : {"stationary", "explosive", "two-sided"}, default "stationary"
        Whether phi is negative, positive or either under the alternative.
    $period $missing $n_resamples $random_state $n_jobs $verbose
    $residuals

    Attributes
    ----------
    $lags_ $coef_ $intercept_ $residuals_

    See Also
    --------
    HybridLAD : The LAD test that allows for heteroskedasticity.
    BubbleADF : For explosive episodes that do not last the whole sample.

    References
    ----------
    Moreno, M. and Romo, J. (2000). Bootstrap tests for unit roots based on LAD estimation.
    *Journal of Statistical Planning and Inference* 83, 347-367.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BootstrapLAD
    >>> from unitroot.simulate import Autoregression
    >>> bubble = Autoregression(150, phi=0.04)(np.random.default_rng(0))
    >>> result = BootstrapLAD(alternative="explosive", lags=0, random_state=0).test(bubble)
    >>> result.reject, result.mean_reverting
    (True, False)
    """

    _test_parameters = ("n_resamples", "bootstrap", "alternative", "residuals")
    _allowed = SHARED | {
        "bootstrap": Allowed("symmetric", "centered"),
        "alternative": Allowed(*TAILS),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        bootstrap: str = "symmetric",
        alternative: str = "stationary",
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        residuals: str = "regression",
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.bootstrap = bootstrap
        self.alternative = alternative
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.residuals = residuals

    def _question(self) -> Question:
        return unit_root_question(self.trend, self.alternative)

    def _fit_sample(self, sample: Series) -> Fit[Autoregression]:
        return fit_autoregressive(sample, self, self._regress)

    def _regress(
        self, values: Floats, levels: Floats, scaling: Scaling, lags: int
    ) -> Autoregression:
        return fit_absolute(levels, scaling, lags, self.trend)

    def _null_model(self, fit: Fit[Autoregression]) -> NullModel:
        model = fit.model
        symmetric, psi, shocks = self.bootstrap == "symmetric", model.psi, model.residuals
        if self.residuals == "differences":
            psi, shocks = _fit_under_the_null(model)
        return NullModel(
            Scheme.SYMMETRIC if symmetric else Scheme.INDEPENDENT,
            shocks if symmetric else shocks - shocks.mean(),
            length=len(model.levels),
            start=model.levels[0] if self.trend == "n" else 0.0,
            ar=stable_ar(psi),
            period=fit.period,
        )

    def _plan(self, fit: Fit[Autoregression], bootstrap: Bootstrap) -> Plan:
        model, null_model, n = fit.model, self._null_model(fit), len(fit.model.levels)
        terms, resolution = trend_terms(model.lags + 1, n, self.trend), phi_resolution(model.levels)
        statistic = n * float(zero_below(model.phi, resolution)) / long_run_factor(model.psi)

        def evidence(replicates: Floats) -> Evidence:
            null = zero_below(replicates[:, 0], n * resolution)
            return Evidence(statistic, TAILS[self.alternative], null)

        kernel = null_model.kernels(partial(LADStatistic, n, null_model.ar, terms))
        return Plan([kernel], evidence, partial(self._notes, fit))

    def _notes(self, fit: Fit[Autoregression], evidence: Evidence, alpha: float) -> Notes:
        notes, model = cautions.collapsed(evidence), fit.model
        if evidence.pvalue > alpha:
            return notes + why_nothing_is_found(fit, self.trend, self.alternative)
        return (
            notes + cautions.moving_average_root(model) + cautions.heteroskedasticity(model.levels)
        )
