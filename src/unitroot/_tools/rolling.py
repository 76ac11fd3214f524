"""One test on each window of the data, to see when a series was stationary.

The windows of one series go to its test all at once, as the columns of a table would. A pipeline or
search is fitted to each window by itself, so that none of them sees a later date.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from sklearn.base import clone

from .._budget.clock import ON_THE_ESTIMATOR, one_clock
from .._constants import limits
from .._core.types import Floats
from .._data.allowed import FLAG
from .._data.arranging.series import Series
from .._data.calendars.dates import show_time
from .._data.parameters import check_integer
from .._data.problems import UnusableSeriesError, list_names, warn, warn_of_notes
from .._data.reading import read_apart
from .._data.rewriting import Windows
from .._docstrings import shared_docs
from .._engine.driver import draw_key
from .._engine.stopping import Stopping
from .._estimators.base.contract import (
    Examined,
    Refusal,
    check_level,
    ends_in_test,
    examine_each,
    examine_series,
    is_plain,
    last_test,
    read_columns_apart,
    seeded,
    takes_each_column,
)
from .._format import State, Stored
from .._models.description.detrending import working_scaling
from .._models.regression.autoregression import fit_least_squares, half_life
from .._models.regression.lags import select_lags
from .._reporting import plots
from .._reporting.result import UnitRootResult
from .._reporting.result_set import UnitRootResults
from .._reporting.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Spans = list[tuple[int, int]]  # each window's first date, and the one after its last


class RollingResults(UnitRootResults):
    """What `rolling` returns: a result for each window, named by the window's last date.

    Without dates the name is the number of the window's last row. An integer key is then a name
    where there is such a window, and otherwise a position.

    Attributes
    ----------
    half_life : ndarray
        For each window of one series, that of its least squares autoregression, in observations. It
        is infinite where shocks do not fade, and errs on the short side. For a pair it is the
        result's own, and for more series NaN.
    """

    _stored: ClassVar[Mapping[str, Stored]] = {**UnitRootResults._stored, "_times": Stored("times")}

    def __init__(
        self,
        results: Iterable[UnitRootResult],
        skipped: Mapping[Hashable, str],
        times: Any,
        values: Sequence[Floats | None],
    ) -> None:
        """`times` place the windows on an axis, and `values` are those that were tested."""
        super().__init__(results, skipped)
        self._times, self._values = times, values

    def __getstate__(self) -> State:
        state = {key: value for key, value in super().__getstate__().items() if key != "_values"}
        return state | {"half_life": self.half_life}

    @cached_property
    def half_life(self) -> Floats:
        each = zip(self._results, self._values, strict=True)
        return np.array([_half_life(result, values) for result, values in each], dtype=float)

    def _with_results(self, results: Iterable[UnitRootResult], rows: slice) -> "RollingResults":
        skipped = self.skipped if rows == slice(None) else {}
        part = RollingResults(results, skipped, self._times[rows], ())
        part.half_life = self.half_life[rows]
        return part

    def plot(self) -> "Figure":
        """Draw the p-value by date, and below it the half-life.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure.
        """
        first = self._results[0]
        title = f"{first.test}, by the last date of each window"
        return plots.rolling(self._times, self.pvalue, self.half_life, first.alpha, title)

    def _noun(self) -> str:
        return "windows"

    def _table(self, title: str = "") -> Table:
        table = super()._table(title)
        columns = {"date": table.pop("series"), **table}
        if not np.isnan(self.half_life).all():
            columns["half_life"] = self.half_life
        table.clear()
        table.update(columns)
        return table


def _half_life(result: UnitRootResult, values: Floats | None) -> float | None:
    if values is None:
        return result.half_life
    trend = "ct" if result.settings.get("trend") in ("ct", "auto") else "c"
    scaling = working_scaling(values, trend)
    levels = scaling.apply(values)
    lags = select_lags(levels, "bic", None, trend)
    try:
        model = fit_least_squares(levels, scaling, lags, trend, "ols", trend)
    except UnusableSeriesError:
        return None
    return half_life(model.phi, model.psi)


@shared_docs
def rolling(
    test: Any, X: Any, *, window: int, step: int = 1, expanding: bool = False, alpha: float = 0.05
) -> RollingResults:
    """Run a test on rolling or expanding windows.

    Neighbouring windows share most of their data, so their p-values move together, and in a long
    run some dip under `alpha` by luck. All windows have the same seed.

    Parameters
    ----------
    test : estimator
        Any of the tests, or a pipeline or search that ends in one.
    X : array-like, series or data frame
        One series for a test of one series; otherwise all that the test takes together.
    window : int
        The dates in each window, or in the first if they expand.
    step : int, default 1
        The dates from one window's end to the next's. The first window starts with the data.
    expanding : bool, default False
        Whether every window starts at the first date.
    $alpha

    Returns
    -------
    RollingResults
        Named by each window's last date. It lists any windows that could not be tested.

    See Also
    --------
    BreakADF : One test of the whole series, which allows for a structural break.

    Examples
    --------
    >>> from unitroot import HybridADF, rolling
    >>> from unitroot.datasets import load_macro
    >>> rate = load_macro(as_frame=True)["realint"]
    >>> results = rolling(HybridADF(random_state=0), rate, window=100, step=20)
    >>> len(results), str(results.names[0])
    (6, '1983-10-01 00:00:00')
    """
    if not ends_in_test(test):
        raise TypeError(
            f"test must be a test, or a pipeline or search that ends in one; got {test!r}."
        )
    check_integer("window", window, limits.MIN_OBSERVATIONS_SHORT_PANEL)
    check_integer("step", step, 1)
    FLAG.check("expanding", expanding)
    last = last_test(test)
    model = seeded(clone(test), draw_key(last.random_state)[0])
    check_level(model, alpha)

    def spans_in(n: int) -> Spans:
        if window > n:
            raise ValueError(f"window={window} is longer than the {n} observations of X.")
        return [(0 if expanding else stop - window, stop) for stop in range(window, n + 1, step)]

    with one_clock(verbose=last.verbose, n_jobs=last.n_jobs, setter=ON_THE_ESTIMATOR):
        if is_plain(model) and takes_each_column(model):
            series = _only_series(X, model.missing)
            check_integer("window", window, limits.MIN_OBSERVATIONS)
            spans = spans_in(len(series.values))
            dates, ends = series.dates, series.rows[[stop - 1 for _, stop in spans]]
            windows = [series.stretch(*span, series.label(span[1] - 1)) for span in spans]
            found = examine_series(
                model, windows, alpha, keep_fits=True, stopping=Stopping.at(alpha)
            )
        else:
            tables = Windows.of(X)
            spans = spans_in(tables.n_dates)
            dates, ends = tables.dates, np.array([stop - 1 for _, stop in spans])
            names = ends.tolist() if dates is None else list(map(dates.label, ends))
            named = [(name, tables.table(*span)) for name, span in zip(names, spans, strict=True)]
            found = examine_each(model, named, alpha)
    return _results(found, ends if dates is None else dates.times[ends])


def _only_series(X: Any, missing: str) -> Series:
    data = read_apart(X)
    if len(data.names) > 1:
        raise ValueError(
            f"This test takes one series at a time, and X has {list_names(data.names)}. Call "
            "rolling for each."
        )
    if missing != "drop" and data.absence is not None:
        warn(f"{data.absence} missing='drop' accepts this without a warning.")
    (series,) = read_columns_apart(data, missing, skip=False)
    assert isinstance(series, Series)
    warn_of_notes([(series.name, series.notes)])
    return series


def _results(found: list[Examined | Refusal], times: Any) -> RollingResults:
    tested = [each for each in found if isinstance(each, Examined)]
    skipped = {
        each.name: f"The window that ends at {show_time(each.name)} {each.reason}"
        for each in found
        if isinstance(each, Refusal)
    }
    if skipped:
        first = next(iter(skipped.values()))
        if not tested:
            raise ValueError(f"No window can be tested. {first}")
        warn(f"{len(skipped):,} of the {len(found):,} windows cannot be tested. {first}")
    noted = ((show_time(each.result.name), each.notes) for each in tested if each.notes)
    warn_of_notes(noted, "The windows that end at")
    values = [getattr(each.fit, "adjusted", None) for each in tested]
    times = times[[isinstance(each, Examined) for each in found]]
    return RollingResults([each.result for each in tested], skipped, times, values)
