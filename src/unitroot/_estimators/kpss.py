"""The stationarity test of Kwiatkowski, Phillips, Schmidt and Shin (1992).

Here the null is stationarity, so replicates come from a stationary ARMA(2, 1) that is fitted to the
series. A fit to a random walk would have a root near 1, and the test could then never reject, so
that root is held down.
"""

import math
from dataclasses import astuple, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .._core.least_squares.kpss import KPSSStatistic
from .._core.replicates.null_model import Scheme
from .._core.types import Floats, Seed
from .._data.allowed import Allowed
from .._data.arranging.series import Series
from .._data.problems import Note, NoteKind, Notes, UnusableSeriesError
from .._docstrings import shared_docs
from .._engine.driver import Bootstrap, Plan
from .._engine.inference import Evidence, against
from .._engine.limiting_laws import tabulated
from .._format import State
from .._models.description.detrending import N_TERMS, detrend, trend_projector, working_scaling
from .._models.description.memory import LOCAL_TO_UNITY
from .._models.description.persistence import MemoryFit
from .._models.description.stationarity import automatic_bandwidth
from .._models.null.null_model import NullModel
from .._models.regression.autoregression import does_not_explode
from .._reporting.question import AROUND, TERMS, Question, Wording
from .base.allowed import SHARED
from .base.fit import Fit, Outcome, fits_by_column
from .base.fitting import adjust
from .base.hypothesis import SeriesTest

KPSS_NEAREST_ROOT = 1.4  # the null's root stays this many times 1 / sqrt(n) below 1

_WORDING = Wording("stationarity", "stationarity rejected", "stationarity not rejected", "null")
_IGNORED_MEMORY = Note(
    "The series is strongly autocorrelated, which bootstrap='wild' leaves out, so it rejects a "
    "stationary series too often. Use bootstrap='sieve-wild'.",
    NoteKind.AUTOCORRELATION,
)
_TOO_PERSISTENT = Note(
    "Shocks fade slowly here, if at all, and this test then misses most unit roots. So the result "
    "is no evidence of stationarity: see whether AdaptiveADF rejects.",
    NoteKind.CONSERVATIVE,
    quiet=True,
)


@dataclass(frozen=True)
class Sieve:
    """The stationary null model: dy = phi * y + psi @ lagged dy + shock + moving average."""

    shocks: Floats  # one for each observation, after those of any burn-in
    phi: float = -1.0
    psi: tuple[float, ...] = ()
    moving_average: float = 0.0


def _fit_sieve(residuals: Floats, trend: str, period: int | None) -> Sieve:
    """The likeliest ARMA(2, 1), with its slow root held away from 1 so that a walk is rejected."""
    from scipy.signal import lfilter  # slow to import

    n, fitted = len(residuals), MemoryFit(residuals, period, rough=True).likeliest(trend)
    shocks = lfilter(fitted.ar_polynomial, [1, -fitted.theta], residuals - residuals[0])
    shocks = shocks[1:] - shocks[1:].mean()
    largest = 1 - KPSS_NEAREST_ROOT / math.sqrt(n)
    null = fitted.with_roots_within(largest)
    slowest = max(abs(null.first), abs(null.second))
    burn_in = np.resize(shocks[: max(n // 4, 2)], math.ceil(2 / (1 - slowest)))
    _, first, second = null.ar_polynomial.tolist()
    return Sieve(np.append(burn_in, shocks), -1 - first - second, (second,), -null.theta)


@dataclass(frozen=True)
class StationaryModel:
    residuals: Floats  # about the trend, in working units
    lags: int
    sieve: Sieve

    @property
    def nobs(self) -> int:
        return len(self.residuals)

    @property
    def root(self) -> float:
        x = self.residuals
        return float(x[1:] @ x[:-1] / (x[:-1] @ x[:-1]))

    def is_stationary(self) -> bool:
        return does_not_explode(self.residuals, 0, "ct")

    def attributes(self) -> dict[str, Any]:
        return {"lags_": self.lags}


@shared_docs
class BootstrapKPSS(SeriesTest[StationaryModel]):
    """The KPSS stationarity test, with a bootstrap p-value.

    The null is that the series is stationary: the random walk r has no variance in::

        y[t] = trend terms + r[t] + u[t]

    The statistic is sum(S[t] ** 2) / (n ** 2 * s2), for the partial sums S of the detrended series
    and its long-run variance s2, as in statsmodels. The asymptotic p-value assumes constant
    volatility and little memory; this one has the right size for roots up to about 0.9 at n = 200.
    The result's ``mean_reverting`` is true when the test does not reject.

    Parameters
    ----------
    trend : {"c", "ct"}, default "c"
        What the series is stationary around: a constant, or a linear trend.
    lags : "auto" or int, default "auto"
        The bandwidth of the long-run variance; "auto" is the rule of Hobijn, Franses and Ooms.
    bootstrap : {"sieve-wild", "wild"}, default "sieve-wild"
        Flip the signs of an ARMA(2, 1)'s residuals, or of the detrended series itself. The second
        has more power, and rejects persistent stationary series far too often.
    $period $missing $n_resamples $random_state $n_jobs $verbose

    Attributes
    ----------
    lags_ : int
        The bandwidth.

    See Also
    --------
    AdaptiveADF : A test whose null is a unit root.

    References
    ----------
    Kwiatkowski, D., Phillips, P. C. B., Schmidt, P. and Shin, Y. (1992). Testing the null
    hypothesis of stationarity against the alternative of a unit root. *Journal of Econometrics* 54.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BootstrapKPSS
    >>> from unitroot.datasets import load_macro
    >>> BootstrapKPSS(random_state=0).test(np.log(load_macro()["realgdp"])).verdict
    'stationarity rejected at the 5% level'
    """

    _test_parameters = ("n_resamples", "bootstrap")
    _allowed = SHARED | {
        "trend": Allowed("c", "ct"),
        "lags": Allowed("auto", integers=(0, None)),
        "bootstrap": Allowed("sieve-wild", "wild"),
    }

    def __init__(
        self,
        *,
        trend: str = "c",
        lags: int | str = "auto",
        bootstrap: str = "sieve-wild",
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.trend = trend
        self.lags = lags
        self.bootstrap = bootstrap
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _question(self) -> Question:
        null = f"the series is stationary around {AROUND[self.trend]}"
        return Question(null, "it has a unit root", _WORDING)

    def _settings_in_words(self) -> list[str]:
        is_chosen = isinstance(self.lags, str)
        rule = "the bandwidth of Hobijn, Franses and Ooms" if is_chosen else "a fixed bandwidth"
        return [TERMS[self.trend], rule]

    def _fit_sample(self, sample: Series) -> Fit[StationaryModel]:
        values, adjustment, notes = adjust(sample, self.period, trending=self.trend == "ct")
        levels = working_scaling(values, self.trend).apply(values)
        residuals, n = detrend(levels, self.trend, "ols")[0], len(values)
        lags = automatic_bandwidth(residuals) if isinstance(self.lags, str) else int(self.lags)
        if lags >= n:
            raise UnusableSeriesError(
                f"has {n} observations, too few for lags={self.lags}. Use at most {n - 1} lags."
            )
        model = StationaryModel(
            residuals, lags, _fit_sieve(residuals, self.trend, adjustment.period)
        )
        return Fit(sample, model, adjustment, notes)

    def _store_fit(self) -> State:
        """The pickles of earlier releases hold their null models, and so keep their p-values."""
        sieves = {at: astuple(each) for at, each in self._unpickled.get("sieves", {}).items()}
        return super()._store_fit() | {"sieves": sieves}

    def _load_fit(self, plain: State) -> State:
        sieves = {at: Sieve(*each) for at, each in plain["sieves"].items()}
        return super()._load_fit(plain) | {"_unpickled": {"sieves": sieves}}

    def _refit(self) -> list[Outcome]:
        outcomes, sieves = super()._refit(), self._unpickled.get("sieves", {})
        for at, fit in fits_by_column(outcomes).items():
            model = replace(fit.model, sieve=sieves.get(at, fit.model.sieve))
            outcomes[at] = Outcome(fit.series.name, replace(fit, model=model))
        return outcomes

    def _null_model(self, fit: Fit[StationaryModel]) -> NullModel:
        model, sieve = fit.model, fit.model.sieve
        if self.bootstrap == "wild":
            sieve = Sieve(model.residuals)
        return NullModel(
            Scheme.WILD,
            sieve.shocks,
            model.nobs,
            ar=np.array(sieve.psi),
            pull=sieve.phi,
            moving_average=sieve.moving_average,
            burn_in=len(sieve.shocks) + 1 - model.nobs,
            period=fit.period,
        )

    def _plan(self, fit: Fit[StationaryModel], bootstrap: Bootstrap) -> Plan:
        model, projector = fit.model, trend_projector(fit.model.nobs, self.trend, "ols")
        make_statistic = partial(KPSSStatistic, projector, N_TERMS[self.trend], model.lags)
        statistic = float(make_statistic().of(model.residuals, 0)[0])
        return Plan(
            [self._null_model(fit).kernels(make_statistic)],
            against(statistic, "right", law=tabulated("kpss", self.trend)),
            partial(self._notes, model),
        )

    def _notes(self, model: StationaryModel, evidence: Evidence, alpha: float) -> Notes:
        rejects = evidence.pvalue <= alpha
        if self.bootstrap == "wild":
            return (_IGNORED_MEMORY,) if rejects and 0.4 < model.root < 0.9 else ()
        is_slow = model.root > 1 - LOCAL_TO_UNITY / model.nobs
        return (_TOO_PERSISTENT,) if is_slow and not rejects else ()
