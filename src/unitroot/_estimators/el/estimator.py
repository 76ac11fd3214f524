"""The empirical likelihood unit root tests.

These are She's tests. They draw no replicates: the likelihood ratio of a bounded score has a normal
or chi-squared limit. The LAD regression that is fitted serves only to forecast, to start the
intervals and to warn.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.description.differences import largest_size
from ..._core.likelihood.detrended import DetrendedScoreStatistic
from ..._core.random.draws import WeightLaw, replicate_weights
from ..._core.replicates.null_model import Scheme
from ..._core.types import Floats, Key, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.series import Series
from ..._data.parameters import check_probability
from ..._data.problems import Note, NoteKind, Notes, UnusableSeriesError, naming
from ..._docstrings import shared_docs
from ..._engine.driver import USUAL_RESAMPLES, Bootstrap, Plan, draw_key
from ..._engine.inference import TAILS, Evidence
from ..._models.description.detrending import Scaling, detrend, trend_projector, typical_difference
from ..._models.description.seasons import seasonal_share_kept
from ..._models.null.null_model import NullModel
from ..._models.regression.autoregression import Autoregression, fit_absolute
from ..._reporting import cautions, plots
from ..._reporting.question import Question, unit_root_question
from ..base.allowed import SHARED
from ..base.fit import Fit
from ..base.fitting import fit_autoregressive, why_nothing_is_found
from ..base.forecasting import SeriesForecaster
from ..base.hypothesis import SeriesTest
from .intervals import root_interval
from .scores import ProfileEquations, SingleEquation, influence

if TYPE_CHECKING:
    from matplotlib.axes import Axes


OTHER_SIGNS = 4  # the further draws on which a rejection by the profile test must recur

_LITTLE_POWER = Note(
    "centering='profile' has little power: it often misses even a series that is plain noise. "
    "HybridLAD suits the same data, with or without a trend, and finds far more.",
    NoteKind.CONSERVATIVE,
)
_HANGS_ON_SIGNS = Note(
    "This rejection hangs on the random signs of centering='profile': with another random_state "
    "it may not recur. Confirm it with HybridLAD.",
    NoteKind.RANDOM_SIGNS,
)


@dataclass(frozen=True)
class ScaledModel(Autoregression):
    """The LAD regression that forecasts, and the unit in which the scores are bounded."""

    step: float

    def standardized(self) -> Floats:
        return self.levels * (self.scaling.scale / self.step)

    def attributes(self) -> dict[str, Any]:
        return super().attributes() | {"scale_": self.step}


@shared_docs
class ELUnitRoot(SeriesForecaster, SeriesTest[ScaledModel]):
    """The empirical likelihood unit root tests of She, which need no moments and no bootstrap.

    Under a unit root with symmetric innovations, for the centred level x::

        E[g(x[t-1]) * rho(dy[t] - lagged differences)] = 0,    g(v) = v / sqrt(1 + v ** 2)

    The statistic is the empirical likelihood ratio of that restriction. Both functions are bounded,
    so its limit is normal (or chi-squared) under any tails. The paper proves that for stationary
    heteroskedasticity, such as GARCH; for variance breaks it rests on simulation.

    Parameters
    ----------
    trend : {"c", "n", "ct"}, default "c"
        The deterministic terms: a constant, none, or a linear trend too, which needs
        ``centering="profile"``.
    lags : {"aic", "maic", "rescaled-maic", "bic"} or int, default "aic"
        The number of lagged differences, or the information criterion that chooses it.
    $max_lags
    method : {"adjusted", "plain", "wlse"}, default "adjusted"
        The likelihood ratio with or without its small-sample adjustment, or the normal test of
        the weighted least squares estimate.
    alternative : {"stationary", "explosive", "two-sided"}, default "stationary"
        One-sided ratio tests report the ratio's signed square root.
    centering : {"recursive", "profile"}, default "recursive"
        Measure each level from the median so far, or profile an intercept out. Only "profile"
        allows drift; it has little power, and its random signs can decide the verdict, so that
        a rejection which other signs do not repeat gets a warning. With
        ``trend="n"`` it takes the levels as they are, as the paper does.
    rho : {"smooth", "huber", "sign"}, default "smooth"
        The bounded function of the innovation.
    scale : "auto" or float, default "auto"
        The size of a typical first difference; by default the median absolute non-zero one.
    $period $missing
    random_state : int, Generator or RandomState, optional
        Seeds the signs of ``centering="profile"``, and the 1,999 replicates of detrended data.
    $n_jobs $verbose

    Attributes
    ----------
    wlse_coef_ : float
        The weighted least squares estimate of phi, behind ``method="wlse"``. With ``trend="n"``,
        ``lags=0`` and ``scale=1.0``, 1 more than it is the paper's estimate of the root. Its
        weights bias it towards 0 in a stationary series. It allows for no drift, and is the same
        under any `centering` and `rho`.
    scale_ : float
        The scale that was used. The rest are of the LAD regression that `predict` uses.
    $lags_ $coef_ $intercept_ $residuals_

    See Also
    --------
    HybridLAD : For heavy tails with skewed innovations, or a trend.

    Notes
    -----
    Skewed innovations make it reject too often, and so does a negative moving average; it warns of
    both. It is liberal at n = 50.

    References
    ----------
    She, R. Tests of unit root hypothesis with heavy-tailed heteroscedastic noises. *Statistica
    Sinica*, doi:10.5705/ss.202020.0415.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import ELUnitRoot
    >>> from unitroot.simulate import Autoregression, StableTailed
    >>> y = Autoregression(300, phi=-0.05, steps=StableTailed(1.5))(np.random.default_rng(0))
    >>> model = ELUnitRoot().fit(y)
    >>> model.test().reject
    True
    >>> low, high = model.conf_int()
    >>> bool(low < 0.95 < high < 1)
    True
    """

    _test_parameters = ("method", "alternative", "centering", "rho")
    _allowed = SHARED | {
        "method": Allowed("adjusted", "plain", "wlse"),
        "alternative": Allowed(*TAILS),
        "centering": Allowed("recursive", "profile"),
        "rho": Allowed("smooth", "huber", "sign"),
        "scale": Allowed("auto", numbers=(0, math.inf)),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "aic",
        max_lags: int | None = None,
        method: str = "adjusted",
        alternative: str = "stationary",
        centering: str = "recursive",
        rho: str = "smooth",
        scale: float | str = "auto",
        period: int | str | None = None,
        missing: str = "auto",
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.max_lags = max_lags
        self.method = method
        self.alternative = alternative
        self.centering = centering
        self.rho = rho
        self.scale = scale
        self.period = period
        self.missing = missing
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def wlse_coef_(self) -> Any:
        # Worked out when it is read, since the likelihood ratios have no use for it.
        self._check_fitted()
        centre = self._fitted_with["trend"] != "n"
        equations = (
            SingleEquation(
                fit.model.standardized(), fit.model.lags, "smooth", adjusted=False, centre=centre
            )
            for fit in self._fits.values()
        )
        estimates = [equation.weighted_least_squares() for equation in equations]
        return estimates[0] if self._training.flat else np.array(estimates)

    @shared_docs
    def conf_int(self, level: float = 0.95) -> Floats:
        """Compute an interval for the autoregressive root, by inverting the likelihood ratio.

        The root is 1 under the null; ``1 + coef_[0]`` estimates it. The interval is two-sided and,
        with ``trend="c"``, estimates an intercept that `test` holds at zero, so it may include 1
        when `test` narrowly rejects.

        Parameters
        ----------
        $level

        Returns
        -------
        ndarray of shape (2,) or (n_series, 2)
            The two ends. One is infinite if the data do not bound it.
        """
        self._check_invertible(level)
        self._warn_of_prepared_data()
        key, intervals = draw_key(self.random_state), []
        for fit in self._fits.values():
            with naming(fit.series.name):
                equation = self._equation(fit.model, key)
                intervals.append(root_interval(equation, 1 + fit.model.phi, level))
        return intervals[0] if self._training.flat else np.array(intervals)

    @shared_docs
    def plot_profile(
        self, ax: "Axes | None" = None, *, level: float = 0.95, series: Hashable = None
    ) -> "Axes":
        """Draw the likelihood ratio against the root.

        Parameters
        ----------
        $ax $level $series

        $returns_axes
        """
        self._check_invertible(level)
        fit = self._select(series)
        data, model = fit.series, fit.model
        equation = self._equation(model, draw_key(self.random_state))
        with naming(data.name):
            interval = root_interval(equation, 1 + model.phi, level)
        low, high = np.clip(interval, -1, 2)
        margin = (high - low) / 2
        roots = np.linspace(min(low - margin, 1), max(high + margin, 1 + margin / 4), 201)
        ratios = np.abs([equation.signed_ratio(root) for root in roots])
        return plots.likelihood_profile(data.name, roots, ratios, interval, level, ax)

    def _check_combination(self) -> None:
        if self.centering == "recursive" and self.trend == "ct":
            raise ValueError(
                "trend='ct' has the wrong size with centering='recursive'. Use "
                "HybridLAD(trend='ct'), or centering='profile', which has little power."
            )
        if self.centering == "profile" and (self.method == "wlse" or self.rho == "sign"):
            raise ValueError(
                "centering='profile' maximises a smooth likelihood over an intercept, so it "
                "cannot go with method='wlse' or rho='sign'. Use centering='recursive'."
            )

    def _question(self) -> Question:
        return unit_root_question(self.trend, self.alternative)

    def _check_invertible(self, level: float) -> None:
        self._check_testable()
        check_probability("level", level)
        if self.method == "wlse":
            raise ValueError("method='wlse' has no ratio to invert; use 'adjusted' or 'plain'.")
        if self.trend == "ct":
            raise ValueError(
                "With trend='ct' the trend is estimated under a unit root, so intervals for other "
                "roots would not cover. Use trend='c' on a detrended series."
            )

    def _fit_sample(self, sample: Series) -> Fit[ScaledModel]:
        return fit_autoregressive(sample, self, self._regress)

    def _regress(self, values: Floats, levels: Floats, scaling: Scaling, lags: int) -> ScaledModel:
        step = (
            typical_difference(values, scaling.drift) if self.scale == "auto" else float(self.scale)
        )
        if not largest_size(levels) * (scaling.scale / step) < 1e300:
            raise UnusableSeriesError(f"is more than 1e300 times its scale of {step:g}. Set scale.")
        model = fit_absolute(levels, scaling, lags, self.trend, full_rank=False)
        return ScaledModel(**vars(model), step=step)

    def _equation(
        self, model: ScaledModel, key: Key, draw: int = 0
    ) -> SingleEquation | ProfileEquations:
        series, settings = model.standardized(), (model.lags, self.rho, self.method == "adjusted")
        if self.centering == "recursive":
            return SingleEquation(series, *settings, centre=self.trend != "n")
        signs = replicate_weights(key, draw, WeightLaw.RADEMACHER, len(model.levels)) - 1
        return ProfileEquations(series - (0 if self.trend == "n" else series[0]), *settings, signs)

    def _normal_statistic(self, equation: SingleEquation, errors: Floats) -> float:
        scores = equation.scores(errors)
        # The paper takes g(level)^2 as 1. Centred levels are too often near zero for that.
        spread = np.linalg.norm(influence(errors, self.rho) if self.trend == "n" else scores)
        return float(scores.sum() / spread) if spread else 0.0

    def _to_allow_for(self, n_terms: int) -> dict[str, Any] | None:
        if n_terms == 1 or self.centering == "profile":
            return super()._to_allow_for(n_terms)
        return {"trend": "ct", "method": "wlse"}

    def _of_detrended(self, fit: Fit[ScaledModel], bootstrap: Bootstrap) -> tuple[Evidence, Notes]:
        """Without its line the statistic is not normal, so sign flips give its distribution."""
        series = detrend(fit.model.standardized(), "ct", "ols")[0]
        equation = SingleEquation(series, fit.model.lags, self.rho, adjusted=False, centre=True)
        errors = equation.errors(1.0)
        null = NullModel(
            Scheme.WILD, errors - np.median(errors), len(errors) + 1, period=fit.period
        )
        projector = trend_projector(null.length, "ct", "ols")
        kernel = null.kernels(partial(DetrendedScoreStatistic, projector, self.rho))
        replicates = bootstrap._replace(n_resamples=USUAL_RESAMPLES).run(kernel)[:, 0]
        statistic = self._normal_statistic(equation, errors)
        return Evidence(statistic, TAILS[self.alternative], replicates), cautions.asymmetric(errors)

    def _plan(self, fit: Fit[ScaledModel], bootstrap: Bootstrap) -> Plan:
        """It leaves the driver nothing to draw, since the test has no `n_resamples`."""
        if self.trend == "ct" and self.centering == "recursive":
            evidence, asymmetry = self._of_detrended(fit, bootstrap)
        else:
            evidence, asymmetry = self._evidence(fit, bootstrap.key, 0)

        def notes(found: Evidence, alpha: float) -> Notes:
            is_profiled = self.centering == "profile"
            if found.pvalue > alpha:
                why = why_nothing_is_found(fit, self.trend, self.alternative)
                return asymmetry + why + (_LITTLE_POWER,) * is_profiled
            draws = range(1, 1 + OTHER_SIGNS * is_profiled)
            recurs = all(self._evidence(fit, bootstrap.key, at)[0].pvalue <= alpha for at in draws)
            doubts = asymmetry + cautions.moving_average_root(fit.model)
            return doubts if recurs else (*doubts, _HANGS_ON_SIGNS)

        return Plan((), lambda: evidence, notes)

    def _evidence(self, fit: Fit[ScaledModel], key: Key, draw: int) -> tuple[Evidence, Notes]:
        """The evidence, and any warning that the innovations are not symmetric."""
        tail, equation = TAILS[self.alternative], self._equation(fit.model, key, draw)
        kept = seasonal_share_kept(len(fit.model.levels), fit.period)
        notes: Notes = ()
        if isinstance(equation, ProfileEquations):
            ratio = equation.signed_ratio(1.0) * kept
        else:
            errors = equation.errors(1.0)
            notes = cautions.asymmetric(errors)
            if self.method == "wlse":
                statistic = self._normal_statistic(equation, errors) * kept**0.5
                return Evidence(statistic, tail, "normal"), notes
            ratio = equation.ratio_of(errors) * kept
        if tail == "both":
            return Evidence(abs(ratio), "right", "chi2"), notes
        return Evidence(math.copysign(math.sqrt(abs(ratio)), ratio), tail, "normal"), notes
