"""The hybrid bootstrap ADF test."""

import math
from dataclasses import dataclass

import numpy as np

from .._constants import tolerances
from .._core.least_squares.hybrid import HybridLSKernel
from .._core.types import Floats, Seed
from .._data.parameters import check_choice
from .._data.series import Series
from .._engine.driver import WEIGHT_LAWS, Bootstrap
from .._engine.inference import Evidence
from .._models.autoregression import Autoregression, fit_least_squares
from .._models.detrending import N_TERMS, Scaling, trend_projector
from .._models.seasons import seasonal_share_kept
from .._reporting import cautions
from .._reporting.question import Question, unit_root_question
from .base.fit import Fit
from .base.fitting import check_autoregressive, fit_autoregressive
from .base.forecasting import Forecaster
from .base.hypothesis import SeriesTest


@dataclass(frozen=True)
class UnionModel(Autoregression):
    """The OLS-detrended regression, which gives the coefficients, and its GLS twin."""

    gls: Autoregression


def _union(statistics: list[float], replicates: Floats) -> tuple[float, Floats]:
    """The smaller statistic, with each measured against its own 5% critical value."""
    rank = max(math.floor(0.05 * (len(replicates) + 1)) - 1, 0)
    columns = replicates.T.copy()
    gls, ols = (
        max(abs(value), tolerances.SMALLEST_DIVISOR)
        for value in np.partition(columns, rank)[:, rank].tolist()
    )
    return min(statistics[0] / gls, statistics[1] / ols), np.minimum(
        columns[0] / gls, columns[1] / ols
    )


class HybridADF(Forecaster, SeriesTest[Autoregression]):
    """The augmented Dickey-Fuller test with the hybrid bootstrap of Li, Leng and Tsai (2014).

    One set of random weights perturbs both the residuals and the least squares objective. The
    rows keep their places, so the test holds its level when volatility clusters or shifts.

    Parameters
    ----------
    trend : {"c", "ct", "n"}, default "c"
        What the series would revert to: a constant, a line, or zero.
    lags : {"maic", "rescaled-maic", "aic", "bic"} or int, default "maic"
        The number of lagged differences, or the rule that chooses it.
    max_lags : int, optional
        The most that a rule may choose; by default 12 (n / 100) ** 0.25, less for short series.
    detrend : {"union", "gls", "cgls", "ols"}, default "union"
        GLS has more power for a series that starts near its mean, OLS for one that starts far
        from it; "union" rejects on either, at the right overall level. "cgls" is GLS without the
        first row.
    weights : {"rademacher", "mammen", "exponential", "lognormal", "mixture"}
        The law of the weights, "rademacher" (0 or 2) by default.
    period : {None, "auto"} or int, default None
        Take out a fixed seasonal pattern of this period. "auto" reads the period from the dates,
        and adjusts only if the pattern is there.
    missing : {"auto", "raise", "drop"}, default "auto"
        What to do about missing values inside a series. "auto" closes up a few short gaps in daily
        or finer data, with a warning; "drop" closes up any; "raise" refuses all.
    n_resamples : int, default 1999
    random_state : int, Generator or RandomState, optional
        None draws fresh entropy, and ignores ``np.random.seed``.
    n_jobs : int, optional
        Workers for the replicates of one series, or for whole series. Results do not depend on it.
    verbose : bool, default False
        Show a progress bar.

    Attributes
    ----------
    lags_ : int
    coef_ : ndarray
        The coefficient on the lagged level (0 under a unit root), then those on the lagged
        differences. With several columns, this and other arrays are lists with one item each.
    intercept_, trend_coef_ : float
        The rest of the forecasting equation, with time counted in rows from 0.
    residuals_ : ndarray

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

    def _check_parameters(self) -> None:
        check_autoregressive(self)
        check_choice("detrend", self.detrend, ("union", "gls", "cgls", "ols"))
        check_choice("weights", self.weights, WEIGHT_LAWS)

    def _question(self) -> Question:
        return unit_root_question(self.trend)

    def _fit_sample(self, sample: Series) -> Fit[Autoregression]:
        return fit_autoregressive(sample, self, self._regress)

    def _regress(
        self, values: Floats, levels: Floats, scaling: Scaling, lags: int
    ) -> Autoregression:
        # With no trend to remove, the methods coincide and there is nothing to unite.
        if self.detrend != "union" or self.trend == "n":
            return fit_least_squares(levels, scaling, lags, self.trend, self.detrend)
        ols, gls = (fit_least_squares(levels, scaling, lags, self.trend, m) for m in ("ols", "gls"))
        return UnionModel(**vars(ols), gls=gls)

    def _evaluate(self, fit: Fit[Autoregression], bootstrap: Bootstrap) -> Evidence:
        model = fit.model
        n = len(model.levels)
        fits = {self.detrend: model}
        if isinstance(model, UnionModel):
            fits = {"gls": model.gls, "ols": model}
        designs = [
            (each.levels, each.residuals, trend_projector(n, self.trend, method))
            for method, each in fits.items()
        ]
        law = WEIGHT_LAWS[self.weights]
        shifts = bootstrap.run(
            lambda: HybridLSKernel(designs, model.lags, N_TERMS[self.trend], law)
        )
        # Scaling the walk by 1 / |1 - sum(psi)| and the statistic by the same cancels out.
        replicates = n * seasonal_share_kept(n, fit.period) * shifts.values
        statistics = [n * each.phi / each.guarded_factor for each in fits.values()]
        statistic, null = (
            _union(statistics, replicates) if len(fits) == 2 else (statistics[0], replicates[:, 0])
        )
        evidence = Evidence(statistic, "left", null, shifts.n_redraws)
        return cautions.hybrid_doubts(evidence, [model], [self.lags])
