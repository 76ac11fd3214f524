"""Dickey-Fuller tests with the sieve, wild and block bootstraps."""

import math

import numpy as np

from ..._core.least_squares.adf import RebuiltADFKernel, Statistic
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.replicates.null_model import Scheme
from ..._core.types import Floats, Seed
from ..._data.parameters import check_choice
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.autoregression import (
    Autoregression,
    fit_least_squares,
    forecasting_arrays,
    long_run_factor,
    regression_arrays,
)
from ..._models.detrending import N_TERMS, Units, trend_projector
from ..._models.lags import RULES, lag_limit
from ..._models.null_model import (
    NullModel,
    centre_for_blocks,
    check_block_length,
    choose_block_length,
    stable_ar,
)
from ..._reporting import cautions
from ..base.fit import Fit
from ..base.level import AutoregressiveTest

_STATISTICS = {
    "t": Statistic.T_RATIO,
    "coefficient": Statistic.COEFFICIENT,
    "mz-alpha": Statistic.MZ_ALPHA,
}


def _t_ratio(model: Autoregression) -> float:
    regressors, steps = regression_arrays(model.levels, model.lags, model.trend)
    *_, level_length, residual_length = least_squares(regressors[::-1], steps)[2]
    spare_rows = len(steps) - len(regressors)
    return float(model.phi * level_length * math.sqrt(spare_rows) / residual_length)


def _mz_alpha(model: Autoregression) -> float:
    y, n = model.levels, len(model.levels)
    long_run_variance = np.mean(model.residuals**2) / long_run_factor(model.psi) ** 2
    return float((y[-1] ** 2 - y[0] ** 2 - n * long_run_variance) * n / (2 * y[:-1] @ y[:-1]))


class BootstrapADF(AutoregressiveTest[Autoregression]):
    """The ADF and DF-GLS tests with a bootstrap that rebuilds the series under the null.

    Every replicate is detrended and has its lags chosen afresh. Of the least squares tests here,
    this one copes best with steps that partly cancel (negative moving averages).

    Parameters
    ----------
    bootstrap : {"sieve-wild", "sieve", "wild", "block"}, default "sieve-wild"
        "sieve" resamples residuals independently and recolours them by the fitted lags; "wild"
        flips their signs in place, keeping any change in volatility; "sieve-wild" flips and
        recolours; "block" resamples runs of steps.
    statistic : {"t", "coefficient", "mz-alpha"}, default "t"
    detrend : {"gls", "ols", "cgls"}, default "gls"
        With the t statistic, "gls" is the DF-GLS test and "ols" the usual ADF test, which has the
        trend terms inside its regression. "cgls" is GLS without the first row.
    residuals : {"regression", "differences"}, default "regression"
        Resample what the test regression leaves, or impose the unit root and start from the
        differences themselves, which costs power.
    block_length : int, optional
        For ``bootstrap="block"``; by default the cube root of n, rounded up.
    trend, lags, max_lags, period, missing, n_resamples, random_state, n_jobs, verbose
        As for `HybridADF`.

    Attributes
    ----------
    lags_, coef_, intercept_, trend_coef_, residuals_
        As for `HybridADF`.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BootstrapADF
    >>> from unitroot.datasets import load_macro
    >>> gdp = np.log(load_macro()["realgdp"])
    >>> BootstrapADF(trend="ct", random_state=0).test(gdp).reject
    False
    """

    _loss_power = 2
    _test_parameters = ("n_resamples", "bootstrap", "statistic", "residuals", "block_length")

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "maic",
        max_lags: int | None = None,
        bootstrap: str = "sieve-wild",
        statistic: str = "t",
        detrend: str = "gls",
        residuals: str = "regression",
        block_length: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.bootstrap = bootstrap
        self.statistic = statistic
        self.detrend = detrend
        self.residuals = residuals
        self.block_length = block_length
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_choice("bootstrap", self.bootstrap, ("sieve-wild", "sieve", "wild", "block"))
        check_choice("statistic", self.statistic, _STATISTICS)
        check_choice("detrend", self.detrend, ("gls", "ols", "cgls"))
        check_choice("residuals", self.residuals, ("regression", "differences"))
        check_block_length(self.block_length)
        if self.block_length is not None and self.bootstrap != "block":
            raise ValueError(
                f"block_length={self.block_length} has no use with bootstrap={self.bootstrap!r}; "
                "set bootstrap='block', or leave it None."
            )

    def _fit_model(self, values: Floats, levels: Floats, units: Units, lags: int) -> Autoregression:
        terms = self.trend if self.detrend == "ols" else "n"
        return fit_least_squares(levels, units, lags, self.trend, self.detrend, terms)

    def _null_model(self, model: Autoregression) -> NullModel:
        levels, n = model.levels, len(model.levels)
        start = levels[0] if self.trend == "n" else 0.0
        imposed = self.residuals == "differences"
        if self.bootstrap == "block":
            steps = np.diff(levels) - (0.0 if imposed else model.phi) * levels[:-1]
            block = choose_block_length(self.block_length, n)
            steps = centre_for_blocks(steps, block)
            return NullModel(Scheme.BLOCKS, steps, n, start, block_length=block)

        # The first steps get residuals too, from zero lags, lest early volatility be left out.
        regressors, steps = forecasting_arrays(levels, model.lags, model.trend), np.diff(levels)
        psi, shocks = model.psi, steps - model.coef @ regressors
        if imposed and self.bootstrap == "wild":
            shocks = steps
        elif imposed:
            coef = least_squares(regressors[1:, model.lags :], steps[model.lags :])[0]
            psi, shocks = coef[: model.lags], steps - coef @ regressors[1:]
        if self.bootstrap == "sieve":
            shocks = shocks[model.lags :]
            return NullModel(Scheme.INDEPENDENT, shocks - shocks.mean(), n, start, stable_ar(psi))
        ar = stable_ar(psi) if self.bootstrap == "sieve-wild" else psi[:0]
        return NullModel(Scheme.WILD, shocks, n, start, ar)

    def _weigh(self, fit: Fit[Autoregression], bootstrap: Bootstrap) -> Evidence:
        model = fit.model
        null_model, n = self._null_model(model), len(model.levels)
        rule = RULES[self.lags] if isinstance(self.lags, str) else None
        projectors = (
            trend_projector(n, self.trend, self.detrend),
            trend_projector(n, self.trend, "ols"),
        )
        limit = lag_limit(self.lags, self.max_lags, n, self.trend)
        replicates = bootstrap.run(
            lambda: RebuiltADFKernel(
                null_model,
                _STATISTICS[self.statistic],
                *projectors,
                rule,
                limit,
                N_TERMS[model.trend],
            )
        )
        if self.statistic == "coefficient":
            statistic = model.coefficient_statistic
        else:
            statistic = _t_ratio(model) if self.statistic == "t" else _mz_alpha(model)
        block = null_model.block_length if self.bootstrap == "block" else None
        return Evidence(
            statistic,
            "left",
            replicates.values[:, 0],
            replicates.n_redraws,
            doubts=() if "wild" in self.bootstrap else cautions.shifting_volatility(model.levels),
            settings={"block_length": block},
        )
