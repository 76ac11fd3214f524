"""Dickey-Fuller tests with the sieve, wild and block bootstraps.

One class serves the textbook statistics, since they share a regression and differ only in what is
read from it. The choices are independent: `statistic` and `detrend` say what is computed, and
`bootstrap` and `residuals` how the random walks are rebuilt.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._budget.clock import Work, in_turn, timed
from ..._core.least_squares.adf import ADFStatistic, Form
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.replicates.null_model import Scheme
from ..._core.replicates.statistic import LagRule
from ..._core.types import Floats, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.series import Series
from ..._data.problems import Notes, UnusableSeriesError, naming, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._engine.limiting_laws import Law, tabulated
from ..._models.description.detrending import Scaling
from ..._models.description.memory import Memory
from ..._models.description.volatility import is_heteroskedastic
from ..._models.null.null_model import (
    NullModel,
    centre_for_blocks,
    check_takes_blocks,
    choose_block_length,
    own_lags_fit,
    stable_ar,
)
from ..._models.regression.autoregression import (
    COLLINEAR,
    Autoregression,
    fit_least_squares,
    forecasting_arrays,
    long_run_factor,
    t_ratio,
)
from ..._models.regression.lags import RESCALED, RULES, T_SIG, LagChoice, feasible_lags, select_lags
from ..._reporting import cautions
from ..._reporting.question import Question, unit_root_question
from ..._reporting.result import UnitRootResult, with_lag_rule
from ..base.allowed import SHARED, lags_or
from ..base.fit import Fit
from ..base.fitting import fit_autoregressive
from ..base.forecasting import SeriesForecaster
from ..base.hypothesis import SeriesTest
from .persistence import USUAL_CANDIDATES, RootGrid, lags_for_interval

SPARE_SIEVE_LAGS = 2  # needless ones that do no harm

_STATISTICS = {
    "t": Form.T_RATIO,
    "coefficient": Form.COEFFICIENT,
    "mz-alpha": Form.MZ_ALPHA,
    "mz-t": Form.MZ_T,
    "msb": Form.MSB,
    "mpt": Form.MPT,
    "phillips-perron": Form.PHILLIPS_PERRON,
}
_SAME_LAW = {"mz-alpha": "coefficient", "mz-t": "t", "phillips-perron": "t"}


def _ng_perron(model: Autoregression, trend: str) -> dict[str, float]:
    """The M statistics of the sample, from its more accurate regression."""
    y, n = model.levels, len(model.levels)
    variance = float(np.mean(model.residuals**2)) / long_run_factor(model.psi) ** 2
    squares, first, last = float(y[:-1] @ y[:-1]) / n**2, y[0] ** 2 / n, y[-1] ** 2 / n
    alpha, msb = (last - first - variance) / (2 * squares), math.sqrt(squares / variance)
    c, of_last = (13.5, 14.5) if trend == "ct" else (7.0, 7.0)
    mpt = (c**2 * squares + of_last * last) / variance
    return {"mz-alpha": alpha, "mz-t": alpha * msb, "msb": msb, "mpt": mpt}


@dataclass(kw_only=True)
class PhillipsPerronEvidence(Evidence):
    """Evidence whose result reports the bandwidth as its lags, since the regression has none."""

    bandwidth: int
    nobs: int

    def extend(self, result: UnitRootResult) -> UnitRootResult:
        if isinstance(result.settings["lags"], str):
            result = with_lag_rule(result, self.bandwidth, "Schwert's rule for the bandwidth")
        return replace(result, lags=self.bandwidth, nobs=self.nobs)


@shared_docs
class BootstrapADF(SeriesForecaster, SeriesTest[Autoregression]):
    """The ADF, DF-GLS, Phillips-Perron and Ng-Perron tests, with bootstrap p-values.

    The null is a unit root, phi = 0, in the augmented Dickey-Fuller regression::

        dy[t] = phi * y[t-1] + psi_1 * dy[t-1] + ... + psi_p * dy[t-p] + trend terms + e[t]

    At the defaults this is the DF-GLS test, and with ``detrend="ols"`` the usual ADF test. Every
    replicate is a random walk, which is detrended and has its lags chosen afresh.

    Parameters
    ----------
    $trend
    lags : {"maic", "rescaled-maic", "aic", "bic", "t-sig"} or int, default "maic"
        The number of lagged differences, or the rule that chooses it. MAIC guards the size, but
        loses power on a series with short memory. "t-sig" goes from general to specific, and drops
        the last lag while its t ratio is under 1.645 in size.
    $max_lags
    bootstrap : {"sieve-wild", "sieve", "wild", "dependent-wild", "block"}, default "sieve-wild"
        "sieve" resamples residuals independently and recolours them by the fitted lags; "wild"
        flips their signs in place, which keeps any heteroskedasticity; "sieve-wild" flips and
        recolours; "dependent-wild" flips whole runs of differences; "block" resamples such runs.
    statistic : {"t", "coefficient", "mz-alpha", "mz-t", "msb", "mpt", "phillips-perron"}
        By default "t", the t ratio of phi. "coefficient" is n * phi / (1 - sum(psi)), and the next
        four are Ng and Perron's M statistics. "phillips-perron" is Z-tau, with the trend terms in
        its regression whatever `detrend` is. An integer `lags` is then its bandwidth, which is
        otherwise 12 (n / 100) ** 0.25, rounded up.
    detrend : {"gls", "ols", "cgls"}, default "gls"
        "gls" removes the trend terms first, from quasi-differences; "ols" keeps them in the
        regression. "cgls" is GLS without the first observation.
    residuals : {"regression", "differences"}, default "regression"
        Resample what the test regression leaves, or impose the unit root and start from the first
        differences themselves, which costs power.
    block_length : int, optional
        For "block", and the reach of "dependent-wild"; by default the cube root of n, rounded up.
    $period $missing $n_resamples $random_state $n_jobs $verbose

    Attributes
    ----------
    $lags_ $coef_ $intercept_ $residuals_

    See Also
    --------
    AdaptiveADF : More power under heavy tails and heteroskedasticity.
    tabulate : These tests on levels and first differences, as a table for a paper.

    References
    ----------
    Elliott, G., Rothenberg, T. J. and Stock, J. H. (1996). Efficient tests for an autoregressive
    unit root. *Econometrica* 64.

    Ng, S. and Perron, P. (2001). Lag length selection and the construction of unit root tests with
    good size and power. *Econometrica* 69.

    Phillips, P. C. B. and Perron, P. (1988). Testing for a unit root in time series regression.
    *Biometrika* 75.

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
    _allowed = SHARED | {
        "lags": lags_or(*RULES, T_SIG),
        "bootstrap": Allowed("sieve-wild", "sieve", "wild", "dependent-wild", "block"),
        "statistic": Allowed(*_STATISTICS),
        "detrend": Allowed("gls", "ols", "cgls"),
    }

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
        n_resamples: int | str = 1999,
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

    @timed
    @shared_docs
    def conf_int(self, level: float = 0.95) -> Floats:
        """Compute an interval for 1 + phi, by the grid bootstrap of Hansen (1999).

        That is the autoregressive root, or with lags the sum of the autoregressive coefficients;
        it is 1 under a unit root. The interval always comes from the OLS regression and wild
        signs, and is two-sided, so it may include 1 when `test` rejects. Under MAIC it takes at
        least BIC's lags, and just those if the series' memory is plainly short.

        Parameters
        ----------
        $level

        Returns
        -------
        ndarray of shape (2,) or (n_series, 2)
            The two ends. One is infinite if the data do not bound it.
        """
        return self._on_grids("interval", RootGrid.interval, level)

    @timed
    @shared_docs
    def half_life(self, level: float = 0.95) -> Floats:
        """Estimate the observations that a shock takes to lose half its effect.

        They come from the impulse response at the median-unbiased root and at the ends of
        `conf_int`, and are infinite from a root of 1 up. Under noise the response halves at once
        however long the rest of a shock lasts; a warning then points to `diagnose`.

        Parameters
        ----------
        $level

        Returns
        -------
        ndarray of shape (3,) or (n_series, 3)
            The estimate, and the two ends of its interval.
        """
        half_lives = self._on_grids("half-life", RootGrid.half_lives, level)
        found = zip(self._fits.values(), half_lives.reshape(-1, 3), strict=True)
        warn_of_notes(
            (
                fit.series.name,
                cautions.shortened_half_life(fit.adjusted, self.trend, fit.period, own[2]),
            )
            for fit, own in found
        )
        return half_lives

    def _on_grids(
        self, what: str, read: Callable[[RootGrid, float], Floats], level: float
    ) -> Floats:
        bootstrap = self._start_intervals(level)
        # Under Phillips-Perron, `lags` is a bandwidth.
        rule = RESCALED if self.lags == "maic" or self.statistic == "phillips-perron" else self.lags

        def measure(fit: Fit[Autoregression]) -> Floats:
            lags = lags_for_interval(fit.model.levels, rule, self.max_lags, self.trend)
            with Work(USUAL_CANDIDATES) as work:
                grid = RootGrid(fit.model.levels, lags, self.trend, fit.period, bootstrap, work)
                return read(grid, level)

        found, notes = [], []
        for fit in in_turn(self._fits.values()):
            with naming(fit.series.name):
                found.append(measure(fit))
            notes.append((fit.series.name, self._spikes_behind(fit, what, found[-1], measure)))
        warn_of_notes(notes)
        return found[0] if self._training.flat else np.array(found)

    def _check_combination(self) -> None:
        check_takes_blocks(self.bootstrap, self.block_length)

    def _question(self) -> Question:
        return unit_root_question(self.trend)

    def _settings_in_words(self) -> list[str]:
        terms, lags = super()._settings_in_words()
        if self.statistic == "phillips-perron":
            return [
                terms,
                "Schwert's bandwidth" if isinstance(self.lags, str) else "a fixed bandwidth",
            ]
        return [terms, lags] if self.detrend == "ols" else [terms, "GLS detrending", lags]

    def _fit_sample(self, sample: Series) -> Fit[Autoregression]:
        n, settings = len(sample.values), self
        if self.statistic == "phillips-perron" and not isinstance(self.lags, str):
            # A bandwidth may pass the lags that the regression behind the forecasts can have.
            if self.lags > n - 2:
                raise UnusableSeriesError(
                    f"has {n} observations, too few for lags={self.lags}. Use at most {n - 2} lags."
                )
            settings = self._unfitted_copy(lags=min(self.lags, feasible_lags(n, self.trend)))
        return fit_autoregressive(sample, settings, self._regress)

    def _regress(
        self, values: Floats, levels: Floats, scaling: Scaling, lags: int
    ) -> Autoregression:
        terms = self.trend if self.detrend == "ols" else "n"
        return fit_least_squares(levels, scaling, lags, self.trend, self.detrend, terms)

    def _sieve(self, model: Autoregression) -> Autoregression:
        """The regression that the replicates are rebuilt from.

        On a stationary series MAIC takes the lags that make it look most like a unit root, and
        replicates built on those have differences that cancel. A statistic with the same lags
        undoes that; the Phillips-Perron statistic does not, and its null distribution runs off.
        """
        if self.statistic != "phillips-perron":
            return model
        rule = self.lags if isinstance(self.lags, str) else "maic"
        own, needed = (
            select_lags(model.levels, each, self.max_lags, self.trend) for each in (rule, "aic")
        )
        lags = min(own, needed + SPARE_SIEVE_LAGS)
        return (
            model
            if lags == model.lags
            else self._regress(model.levels, model.levels, model.scaling, lags)
        )

    def _null_model(self, model: Autoregression) -> NullModel:
        model = self._sieve(model)
        levels, n = model.levels, len(model.levels)
        start = levels[0] if self.trend == "n" else 0.0
        imposed = self.residuals == "differences"
        if self.bootstrap in ("block", "dependent-wild"):
            diffs = np.diff(levels) - (0.0 if imposed else model.phi) * levels[:-1]
            block = choose_block_length(self.block_length, n)
            if self.bootstrap == "dependent-wild":
                diffs -= diffs.mean() if self.trend == "ct" else 0.0
                return NullModel(Scheme.DEPENDENT_WILD, diffs, n, start, block_length=block)
            diffs = centre_for_blocks(diffs, block)
            return NullModel(Scheme.BLOCKS, diffs, n, start, block_length=block)

        if self._is_overfitted(model):
            psi, shocks = own_lags_fit(np.diff(levels), model.lags, constant=self.trend == "ct")
            return NullModel(Scheme.WILD, shocks, n, start, stable_ar(psi))

        # The first dates get residuals too, from zero lags, lest early volatility be left out.
        regressors, diffs = forecasting_arrays(levels, model.lags, model.trend), np.diff(levels)
        psi, shocks = model.psi, diffs - model.coef @ regressors
        if imposed and self.bootstrap == "wild":
            shocks = diffs
        elif imposed:
            coef = least_squares(regressors[1:, model.lags :], diffs[model.lags :])[0]
            psi, shocks = coef[: model.lags], diffs - coef @ regressors[1:]
        if self.bootstrap == "sieve":
            shocks = shocks[model.lags :]
            return NullModel(Scheme.INDEPENDENT, shocks - shocks.mean(), n, start, stable_ar(psi))
        ar = stable_ar(psi) if self.bootstrap == "sieve-wild" else psi[:0]
        return NullModel(Scheme.WILD, shocks, n, start, ar)

    def _is_overfitted(self, model: Autoregression) -> bool:
        """Whether a volatile stretch decides the lags' coefficients, and the sieve with them.

        The sieve is then fitted under the null, with weights. DF-GLS with MAIC has no need of it.
        """
        is_safe = self.detrend != "ols" and self.lags in ("maic", RESCALED)
        return (
            self.bootstrap == "sieve-wild"
            and not (is_safe or self.statistic == "phillips-perron")
            and model.lags > SPARE_SIEVE_LAGS
            and is_heteroskedastic(model.levels)
        )

    def _choice(self, model: Autoregression) -> LagChoice:
        if self.statistic == "phillips-perron":
            return LagChoice(LagRule.FIXED, 0)
        choice = LagChoice.of(model.levels, self.lags, self.max_lags, self.trend)
        # Replicates that mix the dates have no volatility to even out.
        return choice if "wild" in self.bootstrap else replace(choice, weights=None)

    def _bandwidth(self, n: int) -> int:
        usual = min(math.ceil(12 * (n / 100) ** 0.25), n - 2)
        return usual if isinstance(self.lags, str) else int(self.lags)

    def _statistic(self, model: Autoregression, choice: LagChoice) -> ADFStatistic:
        n, form = len(model.levels), _STATISTICS[self.statistic]
        if form == Form.PHILLIPS_PERRON:
            return choice.statistic(
                n, form, self.trend, "ols", self.trend, bandwidth=self._bandwidth(n)
            )
        return choice.statistic(n, form, self.trend, self.detrend, model.trend)

    def _observed(self, model: Autoregression, choice: LagChoice) -> float:
        if self.statistic in ("t", "coefficient"):
            return t_ratio(model) if self.statistic == "t" else model.coefficient_statistic
        if self.statistic != "phillips-perron":
            return _ng_perron(model, self.trend)[self.statistic]
        statistic = float(self._statistic(model, choice).of(model.levels, 0)[0])
        if not math.isfinite(statistic):
            raise UnusableSeriesError(COLLINEAR)
        return statistic

    def _limiting_law(self) -> Law | None:
        is_ols = self.detrend == "ols" or self.statistic == "phillips-perron"
        if self.detrend == "cgls" and not (is_ols or self.trend == "n"):
            return None
        # Taking out a constant by GLS leaves no trace in the limit.
        terms = self.trend if is_ols else "gls ct" if self.trend == "ct" else "n"
        return tabulated(_SAME_LAW.get(self.statistic, self.statistic), terms)

    def _plan(self, fit: Fit[Autoregression], bootstrap: Bootstrap) -> Plan:
        model, choice = fit.model, self._choice(fit.model)
        null_model, n = replace(self._null_model(model), period=fit.period), len(model.levels)
        statistic, law = self._observed(model, choice), self._limiting_law()
        has_blocks = self.bootstrap in ("block", "dependent-wild")
        chosen: dict[str, object] = {
            "block_length": null_model.block_length if has_blocks else None
        }

        def evidence(replicates: Floats) -> Evidence:
            found = statistic, "left", replicates[:, 0], chosen, law
            if self.statistic != "phillips-perron":
                return Evidence(*found)
            return PhillipsPerronEvidence(*found, bandwidth=self._bandwidth(n), nobs=n - 1)

        kernel = null_model.kernels(partial(self._statistic, model, choice))
        return Plan([kernel], evidence, partial(self._notes, model))

    def _notes(self, model: Autoregression, evidence: Evidence, alpha: float) -> Notes:
        if evidence.pvalue <= alpha:
            return () if "wild" in self.bootstrap else cautions.heteroskedasticity(model.levels)
        if self.statistic == "phillips-perron":
            return ()
        return cautions.needless_lags(Memory(model.levels, self.trend), model.lags)
