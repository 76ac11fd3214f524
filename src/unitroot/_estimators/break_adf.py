"""The unit root test that allows for structural breaks.

The statistic is the smallest DF-GLS t ratio over all break dates (Harvey, Leybourne and Taylor
2013). Replicates are random walks without a break, and each is searched as the sample was. The
dates that the result shows come from a separate least squares search, which dates a break better.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._constants import limits, tolerances
from .._core.description.ranks import centred_ranks
from .._core.least_squares.breaks import BreakStatistic
from .._core.replicates.null_model import Scheme
from .._core.replicates.statistic import LagRule
from .._core.types import Floats, Seed
from .._data.allowed import Allowed, Kind
from .._data.arranging.columns import Columns
from .._data.arranging.locating import is_date, locate
from .._data.arranging.separate import Data
from .._data.arranging.series import Series
from .._data.problems import Note, NoteKind, Notes, UnusableSeriesError, warn
from .._docstrings import shared_docs
from .._engine.driver import Bootstrap, Plan
from .._engine.inference import Evidence
from .._models.description.detrending import Scaling, working_scaling
from .._models.description.memory import FITTED_LOG_ODDS, Memory, lags_in_force
from .._models.description.odds import stationarity_odds
from .._models.null.null_model import NullModel, evident_lags, own_lags_fit, stable_ar
from .._models.regression.autoregression import Autoregression, fit_least_squares, t_ratio
from .._models.regression.broken_trend import (
    LOCAL_ALTERNATIVE,
    BreakSearch,
    bends,
    fit_broken_trend,
)
from .._models.regression.lags import RULES, T_SIG, LagChoice, lag_limit, usual_limit
from .._reporting import cautions, plots
from .._reporting.detailed_results import BreakResult, common_fields
from .._reporting.plots import Picture
from .._reporting.question import Question
from .._reporting.result import UnitRootResult
from .base.allowed import SHARED, lags_or
from .base.fit import Fit
from .base.fitting import fit_adjusted
from .base.hypothesis import SeriesTest
from .base.runner import Item

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOVING_AVERAGE = Note(
    "Two fitted breaks can make a random walk with a negative moving average look this stationary, "
    "and the test then rejects too often. Confirm it with known dates, or with n_breaks=1.",
    NoteKind.MOVING_AVERAGE,
)
_STATIONARY_ABOUT = {
    "level": "a mean that shifts",
    "crash": "a trend that shifts",
    "slope": "a trend that bends",
    "both": "a trend that shifts and bends",
}


def _as_list(date: Any) -> list[Any]:
    if date is None:
        return []
    return list(date) if isinstance(date, list | tuple) or getattr(date, "ndim", 0) == 1 else [date]


def _is_one_date_or_two(date: Any) -> bool:
    return 0 < len(dates := _as_list(date)) <= 2 and all(map(is_date, dates))


@lru_cache(maxsize=1)  # for the threads and stages of one test; they may take 100 MB
def _inverses(search: BreakSearch) -> Floats:
    return search.inverses()


@dataclass(frozen=True)
class BreakModel:
    scaling: Scaling
    levels: Floats
    search: BreakSearch
    choice: LagChoice
    lags: int
    dates: tuple[int, ...]  # the last position before each of the breaks that fit best
    detrended: Floats  # the levels less that broken trend
    memory: Memory  # about it

    @property
    def nobs(self) -> int:
        return len(self.levels) - self.lags - 1

    def statistic(self) -> BreakStatistic:
        search, choice = self.search, self.choice
        return BreakStatistic(
            search.n,
            search.candidates(),
            search.root,
            _inverses(search),
            choice.rule,
            choice.limit,
            choice.weights,
        )

    def regression(self) -> Autoregression:
        """The Dickey-Fuller regression, after the broken trend is fitted by GLS."""
        trend = fit_broken_trend(self.levels, self.dates, self.search.kind, self.search.root)
        return self._regression_of(self.levels - trend)

    def _regression_of(self, detrended: Floats) -> Autoregression:
        return fit_least_squares(detrended, self.scaling, self.lags, "n", "ols")

    def is_stationary(self) -> bool:
        return self._regression_of(self.detrended).is_stationary()

    def attributes(self) -> dict[str, Any]:
        return {"lags_": self.lags}

    def innovations(self) -> Floats:
        """The differences less their drifts. A jump at an unknown date stays, as a shock."""
        diffs, kind = np.diff(self.levels), self.search.kind
        jumps = np.isin(np.arange(len(diffs)), self.dates)
        if bends(kind):
            pieces = np.split(diffs, np.add(self.dates, 1))
            drifts = np.array([piece[:-1].mean() for piece in pieces[:-1]] + [pieces[-1].mean()])
            diffs[jumps] -= np.diff(drifts) / 2
            diffs -= np.repeat(drifts, [len(piece) for piece in pieces])
        elif kind == "crash":
            diffs -= diffs[~jumps].mean()
        if self.search.known:
            diffs[jumps] = 0
        return diffs


def _notes(fit: Fit[BreakModel], evidence: Evidence, alpha: float) -> Notes:
    model = fit.model
    if evidence.pvalue > alpha:
        unbroken = Memory(fit.adjusted, "c", fit.period)
        why = cautions.needless_lags(model.memory, model.lags)
        return why or cautions.needless_terms(unbroken, "a break", alpha)
    if model.search.n_breaks == 2 and not model.search.known and _may_be_moving_average(model):
        return (_MOVING_AVERAGE,)
    odds = stationarity_odds(model.detrended, "ct", fit.period, fit.series.periods)
    return cautions.faint_walk(odds)


def _may_be_moving_average(model: BreakModel) -> bool:
    ranks = centred_ranks(model.innovations())
    is_negative = ranks[1:] @ ranks[:-1] < -1.5 * (ranks @ ranks) / len(ranks) ** 0.5
    memory = model.memory
    return bool(is_negative) and memory.odds.by_trend["c"] < memory.n_fitted * FITTED_LOG_ODDS


def _picture(fit: Fit[BreakModel]) -> Picture:
    model = fit.model
    fitted = fit.series.values - model.scaling.scale * model.detrended
    return Picture(fit.series, fitted, tuple((date, date) for date in model.dates))


@dataclass(kw_only=True)
class BreakEvidence(Evidence):
    fit: Fit[BreakModel]

    def extend(self, result: UnitRootResult) -> BreakResult:
        dates = tuple(map(self.fit.series.label, self.fit.model.dates))
        return BreakResult(
            **common_fields(result),
            break_date=dates[0],
            break_dates=dates,
            _picture=_picture(self.fit),
        )


@shared_docs
class BreakADF(SeriesTest[BreakModel]):
    """A unit root test that allows for one or two structural breaks, at known or unknown dates.

    The series less a broken trend, which is fitted by GLS, is x, and the null is phi = 0 in::

        dx[t] = phi * x[t-1] + psi_1 * dx[t-1] + ... + psi_p * dx[t-p] + e[t]

    The statistic is the smallest t ratio of phi over all break dates. Unlike the Zivot-Andrews
    test, it does not mistake a random walk with a break for a stationary series. The result's
    ``break_dates`` are those that fit best, whether or not there is a break.

    Parameters
    ----------
    kind : {"both", "level", "slope", "crash"}, default "both"
        What breaks: a trend's level and slope, the mean of a series without a trend, a trend's
        slope, or a trend's level.
    trim : float, default 0.15
        The share of the observations at each end, and between two breaks, in which no break is
        sought. The lags must be fewer.
    lags : {"maic", "rescaled-maic", "aic", "bic", "t-sig"} or int, default "maic"
        The number of lagged differences, or the rule that chooses one for all dates. BIC stands in
        for MAIC on a series whose memory is plainly short.
    $max_lags $period $missing $n_resamples $random_state $n_jobs $verbose
    date : date, text, number or a list of two, optional
        The last observation before each known break, such as 1929, "1973Q1" or a timestamp;
        without dates, its row number from 0. By default the dates are searched for.
    n_breaks : {1, 2}, default 1
        How many dates to search for. Two take at most 1,000 observations.

    Attributes
    ----------
    $lags_

    See Also
    --------
    diagnose : Looks for one break by itself.

    References
    ----------
    Harvey, D. I., Leybourne, S. J. and Taylor, A. M. R. (2013). Testing for unit roots in the
    possible presence of multiple trend breaks using minimum Dickey-Fuller statistics. *Journal of
    Econometrics* 177.

    Perron, P. (1989). The great crash, the oil price shock, and the unit root hypothesis.
    *Econometrica* 57.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import BreakADF
    >>> y = np.random.default_rng(0).normal(size=300) + 5 * (np.arange(300) > 179)
    >>> result = BreakADF(kind="level", random_state=0).test(y)
    >>> result.reject, result.break_date
    (True, 179)
    """

    _allowed = SHARED | {
        "kind": Allowed(*LOCAL_ALTERNATIVE),
        "trim": Allowed(numbers=(0, 0.5)),
        "lags": lags_or(*RULES, T_SIG),
        "date": Allowed(None, kind=Kind("one date, or a list of two", _is_one_date_or_two)),
        "n_breaks": Allowed(integers=(1, 2)),
    }

    def __init__(
        self,
        *,
        kind: str = "both",
        trim: float = 0.15,
        lags: int | str = "maic",
        max_lags: int | None = None,
        period: int | str | None = None,
        missing: str = "auto",
        n_resamples: int | str = 1999,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        date: Any = None,
        n_breaks: int = 1,
    ) -> None:
        self.kind = kind
        self.trim = trim
        self.lags = lags
        self.max_lags = max_lags
        self.period = period
        self.missing = missing
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.date = date
        self.n_breaks = n_breaks

    @shared_docs
    def plot_break(self, ax: "Axes | None" = None, *, series: Hashable = None) -> "Axes":
        """Draw the series with its broken trend.

        Parameters
        ----------
        $ax $series

        $returns_axes
        """
        return plots.broken_trend(_picture(self._select(series)), ax)

    def _check_combination(self) -> None:
        if len(_as_list(self.date)) == 1 and self.n_breaks == 2:
            raise ValueError("With n_breaks=2, give both dates or neither.")

    def _question(self) -> Question:
        twice = self.n_breaks == 2 or len(_as_list(self.date)) == 2
        breaks, times = ("breaks", "twice") if twice else ("a break", "once")
        return Question(
            f"the series has a unit root, with or without {breaks}",
            f"it is stationary around {_STATIONARY_ABOUT[self.kind]} {times}",
            decides=None,
        )

    def _read_samples(self, data: Data, *, skip: bool) -> Sequence[Item]:
        first = data.first_number if isinstance(data, Columns) and data.calendar is None else None
        if first and self.date is not None:
            warn(
                f"X has no dates and its index starts at {first}, but date={self.date!r} counts "
                "rows from 0. To count by the index, pass X.rename_axis('time'); to keep counting "
                "rows, X.reset_index(drop=True)."
            )
        return super()._read_samples(data, skip=skip)

    def _settings_in_words(self) -> list[str]:
        around = self._question().alternative.replace("it is stationary", "GLS detrending")
        return [around, *super()._settings_in_words()]

    def _fit_sample(self, sample: Series) -> Fit[BreakModel]:
        search = self._unknown(len(sample.values)) if self.date is None else self._known(sample)
        fit_values = partial(self._fit_values, search=search)
        return fit_adjusted(sample, self.period, fit_values, trending=self.kind != "level")

    def _known(self, series: Series) -> BreakSearch:
        n, dates = len(series.values), sorted(locate(series, each) for each in _as_list(self.date))
        margin = int(np.diff([0, *dates, n - 1]).min())
        if margin < 2:
            raise UnusableSeriesError(
                f"has a break after {' and '.join(map(series.place, dates))}, which leaves too few "
                "observations on one side. Each break needs three before it and two after."
            )
        return BreakSearch(n, self.kind, margin, len(dates), tuple(dates))

    def _unknown(self, n: int) -> BreakSearch:
        margin = int(self.trim * n + tolerances.WHOLE)
        if margin < 2:
            raise UnusableSeriesError(
                f"has too few observations (n_samples={n}) for trim={self.trim:g}, which must "
                "leave two at each end. Raise trim."
            )
        if self.n_breaks == 2 and n > limits.MAX_TWO_BREAK_OBSERVATIONS:
            raise UnusableSeriesError(
                f"has {n:,} observations, beyond the limit of "
                f"{limits.MAX_TWO_BREAK_OBSERVATIONS:,} for n_breaks=2. Give the dates, or "
                "resample it to a lower frequency."
            )
        if self.n_breaks == 2 and n <= 3 * margin:
            raise UnusableSeriesError(
                f"has no room for two breaks that are trim={self.trim:g} apart. Lower it under 1/3."
            )
        return BreakSearch(n, self.kind, margin, self.n_breaks)

    def _fit_values(self, values: Floats, search: BreakSearch) -> BreakModel:
        n, scaling = len(values), working_scaling(values, "c" if self.kind == "level" else "ct")
        breaks = "these break dates" if search.known else f"trim={self.trim:g}"
        case = f"has {n} observations, too few for {{}} with {breaks}"
        feasible = min(search.margin - 1, (n - 7 - 4 * search.n_breaks) // 3)
        limit = lag_limit(self.lags, self.max_lags, usual_limit(n), feasible, case)
        levels = scaling.apply(values)
        dates = search.best_dates(levels)
        detrended = levels - fit_broken_trend(levels, dates, self.kind, 0.0)
        memory = Memory(detrended, "c", n_fitted=4)  # a level and a slope on each side
        choice = LagChoice.within(limit, lags_in_force(self.lags, memory), levels)
        model = BreakModel(scaling, levels, search, choice, 0, dates, detrended, memory)
        return replace(model, lags=model.statistic().lags_of(levels))

    def _null_model(self, fit: Fit[BreakModel]) -> NullModel:
        model = fit.model
        diffs, lags = model.innovations(), model.lags
        # The differences of a series with short memory cancel, and so would those of replicates.
        if model.choice.rule != LagRule.FIXED and not model.memory.is_short():
            lags = max(lags, evident_lags(diffs))
        psi, shocks = own_lags_fit(diffs, lags, constant=False)
        return NullModel(
            Scheme.WILD, shocks, len(model.levels), ar=stable_ar(psi), period=fit.period
        )

    def _n_terms(self) -> int:
        return 1 if self.kind == "level" else 2

    def _to_allow_for(self, n_terms: int) -> dict[str, Any] | None:
        return {"kind": "crash"}

    def _plan(self, fit: Fit[BreakModel], bootstrap: Bootstrap) -> Plan:
        model = fit.model
        # The running sums pass over a date whose break dwarfs the noise, so that one is refitted.
        exact = t_ratio(model.regression())
        statistic = min(float(model.statistic().of(model.levels, model.lags)[0]), exact)
        return Plan(
            [self._null_model(fit).kernels(model.statistic)],
            lambda replicates: BreakEvidence(
                statistic, "left", replicates[:, 0], model.choice.settings, fit=fit
            ),
            partial(_notes, fit),
        )
