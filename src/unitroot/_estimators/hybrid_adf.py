"""The hybrid bootstrap ADF test.

This is the least squares test of Li, Leng and Tsai (2014). By default the series is detrended both
by GLS and by OLS, the two share their weights in each replicate, and the smaller statistic counts.
That is the union of Harvey, Leybourne and Taylor (2009).
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._constants import tolerances
from .._core.description.ranks import smallest_scaled
from .._core.least_squares.gram_schmidt import least_squares
from .._core.least_squares.hybrid import HybridLSKernel
from .._core.types import Floats, Seed
from .._data.allowed import Allowed
from .._data.arranging.series import Series
from .._docstrings import shared_docs
from .._engine.driver import WEIGHT_LAWS, Bootstrap, Plan
from .._engine.inference import Evidence
from .._models.description.detrending import N_TERMS, Scaling, trend_projector
from .._models.description.seasons import seasonal_share_kept
from .._models.null.null_model import stable_ar
from .._models.regression.autoregression import (
    Autoregression,
    fit_least_squares,
    long_run_factor,
    regression_arrays,
)
from .._reporting.question import Question, unit_root_question
from .base.allowed import SHARED
from .base.fit import Fit
from .base.fitting import fit_autoregressive, hybrid_notes
from .base.forecasting import SeriesForecaster
from .base.hypothesis import SeriesTest

_NO_LAGS = np.empty(0)


@dataclass(frozen=True)
class UnionModel(Autoregression):
    """The OLS-detrended regression, which gives the coefficients, and its GLS twin."""

    gls: Autoregression


def _union(statistics: list[float], replicates: Floats) -> Evidence:
    """The smaller statistic, with each measured against its own 5% critical value."""
    rank = ((len(replicates) + 1) // 20 or 1) - 1
    null, (gls, ols) = smallest_scaled(replicates, rank, tolerances.SMALLEST_DIVISOR)
    return Evidence(min(statistics[0] / gls, statistics[1] / ols), "left", null)


def _differences_left(model: Autoregression) -> Floats:
    """The first differences, less their fit on their own lags."""
    regressors, diffs = regression_arrays(model.levels, model.lags, "n")
    return least_squares(regressors[1:], diffs)[1]


@shared_docs
class HybridADF(SeriesForecaster, SeriesTest[Autoregression]):
    """The augmented Dickey-Fuller test with the hybrid bootstrap of Li, Leng and Tsai (2014).

    The null is a unit root, phi = 0, in the least squares regression of the detrended series::

        dy[t] = phi * y[t-1] + psi_1 * dy[t-1] + ... + psi_p * dy[t-p] + e[t]

    The statistic is n * phi / (1 - sum(psi)). One set of random weights perturbs both the residuals
    and the objective. Observations keep their places, and the paper proves the size right under
    stationary GARCH with a finite fourth moment. For variance breaks that rests on simulation. It
    is the quickest bootstrap here, and suits very many series.

    Parameters
    ----------
    $trend $lags $max_lags
    detrend : {"union", "gls", "cgls", "ols"}, default "union"
        GLS has more power for a series that starts near its mean, OLS for one that starts far
        from it; "union" rejects on either, at the right overall size. "cgls" is GLS without the
        first observation.
    $weights $period $missing $n_resamples $random_state $n_jobs $verbose
    $residuals
    bootstrap : {"walk", "autoregression"}, default "walk"
        A replicate's level sums the perturbed residuals, or first passes them through the fitted
        lags. The paper has both, and gives "autoregression" first. That one rejects about 10% at
        the 5% level where the differences alternate strongly.

    Attributes
    ----------
    $lags_ $coef_ $intercept_ $residuals_

    See Also
    --------
    HybridLAD : The same bootstrap by least absolute deviations, for heavy tails.
    BootstrapADF : The usual t ratios of the ADF and DF-GLS tests.

    Notes
    -----
    It rejects too often under a moving-average root near one, with many fixed lags, and slightly
    when a variance break misleads MAIC, which ``lags="rescaled-maic"`` mends. It warns in each
    case.

    References
    ----------
    $li_leng_tsai

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import HybridADF
    >>> steps = np.random.default_rng(0).normal(size=250)
    >>> HybridADF(random_state=0).test(steps.cumsum()).verdict
    'unit root not rejected at the 5% level'
    >>> HybridADF(random_state=0).test(steps).verdict
    'unit root rejected at the 5% level'
    """

    _loss_power = 2
    _test_parameters = ("n_resamples", "weights", "residuals", "bootstrap")
    _allowed = SHARED | {
        "detrend": Allowed("union", "gls", "cgls", "ols"),
        "bootstrap": Allowed("walk", "autoregression"),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        detrend: str = "union",
        weights: str = "rademacher",
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        residuals: str = "regression",
        bootstrap: str = "walk",
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.detrend = detrend
        self.weights = weights
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.residuals = residuals
        self.bootstrap = bootstrap

    def _question(self) -> Question:
        return unit_root_question(self.trend)

    def _settings_in_words(self) -> list[str]:
        terms, lags = super()._settings_in_words()
        how = {"ols": [], "union": ["OLS and GLS"]}.get(self.detrend, ["GLS detrending"])
        return [terms, *how, lags]

    def _fit_sample(self, sample: Series) -> Fit[Autoregression]:
        return fit_autoregressive(sample, self, self._regress)

    def _regress(
        self, values: Floats, levels: Floats, scaling: Scaling, lags: int
    ) -> Autoregression:
        # With no trend to remove, the methods coincide and there is nothing to unite.
        if self.detrend != "union" or self.trend == "n":
            return fit_least_squares(levels, scaling, lags, self.trend, self.detrend)
        ols = fit_least_squares(levels, scaling, lags, self.trend, "ols")
        return UnionModel(
            **vars(ols), gls=fit_least_squares(levels, scaling, lags, self.trend, "gls")
        )

    def _plan(self, fit: Fit[Autoregression], bootstrap: Bootstrap) -> Plan:
        model, n = fit.model, len(fit.model.levels)
        fits, is_recursive = [(self.detrend, model)], self.bootstrap == "autoregression"
        if is_union := isinstance(model, UnionModel):
            fits = [("gls", model.gls), ("ols", model)]
        designs, statistics = [], []
        for method, each in fits:
            psi = stable_ar(each.psi) if is_recursive else _NO_LAGS
            response = each.residuals if self.residuals == "regression" else _differences_left(each)
            projector = trend_projector(n, self.trend, method)
            designs += [(each.levels, each.residuals, response, psi, projector)]
            statistics += [n * each.phi / each.floored_factor]
        scale = n * seasonal_share_kept(n, fit.period)

        def evidence(shifts: Floats) -> Evidence:
            replicates = scale * shifts
            # For a plain walk, 1 / |1 - sum(psi)| would scale both walk and statistic, and cancel.
            if is_recursive:
                replicates /= [long_run_factor(design[3]) for design in designs]
            if is_union:
                return _union(statistics, replicates)
            return Evidence(statistics[0], "left", replicates[:, 0])

        law = WEIGHT_LAWS[self.weights]
        kernel = partial(HybridLSKernel, designs, model.lags, N_TERMS[self.trend], law)
        return Plan([kernel], evidence, partial(hybrid_notes, fit, self.trend, self.lags))
