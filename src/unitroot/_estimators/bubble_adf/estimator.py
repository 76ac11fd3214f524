"""The test for explosive episodes.

The kernel gives each series' largest t ratio over all windows, and also the largest among those
that end at each date. The first decides the test. The second is the *path*, whose critical values
by date mark the episodes.
"""

import math
from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._budget.clock import in_turn, timed
from ..._constants import limits
from ..._core.types import Floats, Seed
from ..._data.allowed import Allowed
from ..._data.arranging.series import Series
from ..._data.parameters import check_integer, is_integer
from ..._data.problems import Notes, UnusableSeriesError, naming, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._engine.stopping import FIRST_STAGE, LAST_STAGE
from ..._models.description.detrending import working_scaling
from ..._models.regression.lags import LagChoice, lag_limit
from ..._reporting import cautions
from ..._reporting.question import Question, Wording
from ..._reporting.table import Table
from ..base.allowed import SHARED
from ..base.fit import Fit
from ..base.fitting import fit_adjusted
from ..base.hypothesis import SeriesTest
from . import doubts
from .evidence import BubbleEvidence
from .model import BubbleModel, pace_of_sample
from .monitoring import Watch, alarm_table, key_of_history, records_by_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

USUAL_BUBBLE_LAGS = 4
KEPT_PATH_NUMBERS = 16_000_000  # replicates times dates; beyond it critical values are interpolated

_QUESTION = Question(
    "the series has a unit root throughout, with or without drift",
    "it is explosive for a while",
    Wording("bubble", "bubble found", "no bubble found", "neither"),
    decides=None,
)


@shared_docs
class BubbleADF(SeriesTest[BubbleModel]):
    """The GSADF and SADF tests of Phillips, Shi and Yu (2015) for bubbles, with a bootstrap.

    The null is a unit root throughout, and the alternative phi > 0 in some window of::

        dy[t] = mu + phi * y[t-1] + psi_1 * dy[t-1] + ... + psi_p * dy[t-p] + e[t]

    The statistic is the largest t ratio of phi over all windows. The result's ``path`` has the
    largest among those that end at each date. If the test rejects, ``episodes`` lists each run of
    at least log n dates on which that passes its critical value. Steady growth is explosive in
    levels, so take logs of a series that grows over many years.

    Parameters
    ----------
    statistic : {"gsadf", "sadf"}, default "gsadf"
        All windows, or only those that start at the first observation. "gsadf" takes time that
        grows with the square of the observations, and at most 20,000 of them.
    min_window : int, optional
        The fewest observations in a window's regression; by default n (0.01 + 1.8 / sqrt(n)).
    lags : int or {"bic", "aic", "maic", "rescaled-maic"}, default 0
        The number of lagged differences, or the criterion that chooses one for all windows. With
        none, positively autocorrelated differences pass for a bubble.
    max_lags : int, optional
        The most lags that a criterion may choose; by default 4.
    $period $missing $n_resamples $random_state $n_jobs $verbose
    bootstrap : {"wild", "iid"}, default "wild"
        "wild" allows for heteroskedasticity. "iid" assumes constant volatility, as the paper does.

    Attributes
    ----------
    $lags_
    min_window_ : int
        The shortest window that was used.

    See Also
    --------
    BootstrapLAD : With ``alternative="explosive"``, for a series that is explosive throughout.

    References
    ----------
    Phillips, P. C. B., Shi, S. and Yu, J. (2015). Testing for multiple bubbles: historical episodes
    of exuberance and collapse in the S&P 500. *International Economic Review* 56.

    Phillips, P. C. B. and Shi, S. (2020). Real time monitoring of asset markets: bubbles and
    crises. *Handbook of Statistics* 42.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BubbleADF
    >>> y = 100 + np.random.default_rng(0).normal(size=200).cumsum()
    >>> y[120:150] += 2 * 1.12 ** np.arange(30)
    >>> result = BubbleADF(random_state=0).test(y)
    >>> result.verdict
    'bubble found at the 5% level'
    >>> result.episodes["peak"]
    array([149])
    """

    _test_parameters = ("n_resamples", "statistic", "bootstrap")
    _allowed = SHARED | {
        "statistic": Allowed("gsadf", "sadf"),
        "min_window": Allowed(None, integers=(4, None)),
        "bootstrap": Allowed("wild", "iid"),
    }

    def __init__(
        self,
        *,
        statistic: str = "gsadf",
        min_window: int | None = None,
        lags: int | str = 0,
        max_lags: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        bootstrap: str = "wild",
    ) -> None:
        self.statistic = statistic
        self.min_window = min_window
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.bootstrap = bootstrap

    @timed
    def monitor(self, X: Any, *, horizon: int, alpha: float = 0.05) -> Table:
        """Watch the observations that follow the fitted history for the start of a bubble.

        One critical value, from the history alone, holds the chance of any false alarm over the
        whole horizon at `alpha` (Phillips and Shi 2020). Call it again as data arrive, with the
        same `horizon`: a later observation never changes an earlier row. So unless
        `random_state` is an integer, the draws are seeded by the history itself.

        Parameters
        ----------
        X : array-like, series or data frame
            Every observation since the history ended. It may include the history too.
        horizon : int
            How many new observations will be watched in all. After that many, fit again.
        alpha : float, default 0.05
            The chance of at least one false alarm over the horizon.

        Returns
        -------
        Table
            For each new observation its "date", "statistic", "critical_value" and "alarm".
            With several series, a first column names the "series". The note gives the first alarm,
            and whether the series was rising or falling, since a crash can be explosive too.
        """
        self._check_testable()
        check_integer("horizon", horizon, 1, limits.MAX_GSADF_OBSERVATIONS)
        self._check_alpha(alpha, in_stages=False)
        records = records_by_series(self._training, self._read_new(X), self.missing)
        fits = self._fits
        bootstrap = self._start_bootstrap()
        rows: list[tuple[Any, ...]] = []
        notes: list[tuple[Hashable, Notes]] = []
        for at, record, column in in_turn(list(records)):
            if at not in fits:  # errors="skip" left it out
                continue
            fit, name = fits[at], fits[at].series.name
            with naming(name):
                watch = Watch.of(fit, record, column, self.missing)
                path, critical = self._watch(watch, horizon, alpha, bootstrap)
            own = zip(watch.dates, path, watch.directions(), strict=True)
            rows += [(name, *row, critical) for row in own]
            notes.append((name, watch.doubts(self.bootstrap, path, critical)))
        warn_of_notes(notes)
        return alarm_table(rows, horizon, alpha, named=not self._training.flat)

    def _watch(
        self, watch: Watch, horizon: int, alpha: float, bootstrap: Bootstrap
    ) -> tuple[Floats, float]:
        if len(watch.dates) > horizon:
            raise UnusableSeriesError(
                f"has {len(watch.dates)} new observations, more than horizon={horizon}. Fit a "
                "later history, or watch with a longer horizon from the start."
            )
        # Only the windows that end among the new dates count, so a short watch is cheap.
        n, most = len(watch.fit.series.values), limits.MAX_GSADF_OBSERVATIONS
        if horizon * (2 * n + horizon) > most**2:
            self._check_length(n)
        if not is_integer(self.random_state):
            bootstrap = bootstrap._replace(key=key_of_history(watch.fit))
        critical = watch.critical_value(self.statistic, self.bootstrap, horizon, alpha, bootstrap)
        return watch.path(self.statistic), critical

    @shared_docs
    def plot_episodes(
        self, ax: "Axes | None" = None, *, alpha: float = 0.05, series: Hashable = None
    ) -> "Axes":
        """Run the test, and draw the series, its episodes, and the statistic by date.

        Parameters
        ----------
        $ax $alpha $series

        $returns_axes
        """
        return self._test_selected(series, alpha).plot_episodes(ax)

    def _question(self) -> Question:
        return _QUESTION

    def _fit_sample(self, sample: Series) -> Fit[BubbleModel]:
        return fit_adjusted(sample, self.period, self._fit_values, trending=True)

    def _fit_values(self, values: Floats) -> BubbleModel:
        n, levels = len(values), working_scaling(values, "c").apply(values)
        window = int(self.min_window or n * (0.01 + 1.8 / math.sqrt(n)))
        if window >= n:
            raise UnusableSeriesError(
                f"has {n} observations, too few for min_window={window}. Use at most {n - 1}."
            )
        case = f"has {n} observations, too few for {{}} with min_window={window}"
        feasible = min(window - 4, n - 1 - window, (n - 7) // 3)
        limit = lag_limit(
            self.lags, self.max_lags, min(USUAL_BUBBLE_LAGS, window // 5), feasible, case
        )
        return BubbleModel(
            levels, window, LagChoice.within(limit, self.lags, levels).order(levels, "ct")
        )

    def _check_length(self, n: int) -> None:
        if self.statistic == "gsadf" and n > limits.MAX_GSADF_OBSERVATIONS:
            raise UnusableSeriesError(
                f"has {n:,} observations, beyond the limit of {limits.MAX_GSADF_OBSERVATIONS:,} "
                "for statistic='gsadf'. Use statistic='sadf', a shorter stretch, or a lower "
                "frequency."
            )

    def _plan(self, fit: Fit[BubbleModel], bootstrap: Bootstrap) -> Plan:
        model, null_model = fit.model, fit.model.null_model(self.bootstrap, fit.period)
        self._check_length(len(model.levels))
        dates, stops_early = np.arange(model.first_date, len(model.levels)), self._stops_early()
        n_first = FIRST_STAGE if stops_early else bootstrap.n_resamples
        on_progress = pace_of_sample(n_first / bootstrap.n_threads, at_least=stops_early)
        observed = model.statistic(self.statistic, dates).of(model.levels, model.lags, on_progress)
        most = LAST_STAGE if stops_early else bootstrap.n_resamples
        n_marks = min(max(KEPT_PATH_NUMBERS // most, 2), len(dates))
        marks = dates[np.linspace(0, len(dates) - 1, n_marks).round().astype(int)]

        def evidence(replicates: Floats) -> Evidence:
            return BubbleEvidence(
                float(observed[0]),
                "right",
                replicates[:, 0].copy(),
                {"min_window": model.min_window},
                fit=fit,
                path=observed[1:],
                marks=marks,
                null_paths=replicates[:, 1:],
            )

        kernel = null_model.kernels(partial(model.statistic, self.statistic, marks))
        return Plan([kernel], evidence, self._notes)

    def _notes(self, evidence: BubbleEvidence, alpha: float) -> Notes:
        fit = evidence.fit
        notes = doubts.heteroskedasticity(fit.model.levels) if self.bootstrap == "iid" else ()
        if evidence.pvalue <= alpha:
            return notes + evidence.rival_causes(alpha)
        notes += cautions.hidden_growth(fit.model.lags, fit.period)
        return (*notes, doubts.FIRST_WINDOWS) if self.statistic == "sadf" else notes
