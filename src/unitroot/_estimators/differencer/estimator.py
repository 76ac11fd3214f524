"""Differencing each column as often as a unit root test says.

This module is the scikit-learn transformer: its parameters, its attributes and the containers that
it returns. The last three functions give `diagnose` and the sktime adapter what they need beyond
that.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn import get_config
from sklearn.base import TransformerMixin, clone

from ..._budget.clock import timed
from ..._constants import limits
from ..._core.types import Floats, Integers, Seed
from ..._data.allowed import PROBABILITY, Allowed, Kind
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data
from ..._data.arranging.series import Series, check_length, read_series
from ..._data.backtests import read_backtest
from ..._data.containers.opening import in_memory, is_stream
from ..._data.containers.output import in_container_of, with_index_of
from ..._data.parameters import is_number
from ..._data.placing.absences import first_hole
from ..._data.placing.history import extended
from ..._data.problems import Notes, list_names, naming, warn, warn_of_notes
from ..._data.source import Source, table_of
from ..._docstrings import shared_docs
from ..._models.description.memory import Memory
from ..._reporting.table import Table
from ..base.allowed import SHARED
from ..base.contract import Test, check_level, question_of, takes_each_column, variant
from ..base.series import SeriesEstimator
from ..hybrid_adf import HybridADF
from .differences import Differencing
from .given import MAPPING_OF_ORDERS, checked_orders, given_plans
from .orders import OrderSearch
from .rows import IF_CLOSED, difference, undo

if TYPE_CHECKING:
    from typing_extensions import Self


@shared_docs
class AutoDifferencer(TransformerMixin, SeriesEstimator):
    """Find each series' order of integration, and difference it until it is stationary.

    With the lag operator L and the period S, a series becomes::

        (1 - L) ** d * (1 - L ** S) ** D * y[t]

    Orders are tried downward from `max_order`, because a test of the level is not valid for a
    series that is I(2). A second difference is taken only if the first differences keep their unit
    root and the KPSS test rejects their stationarity too. Every row is kept, so features stay
    aligned with their target.

    Parameters
    ----------
    test : estimator, optional
        A test of one series' level, or a pipeline or search that ends in one, which is then fitted
        to each series by itself. By default ``HybridADF()``. On differences it runs with
        ``trend="c"``, and with BIC in place of MAIC. So does the default on a level whose memory
        is short. Under the default, the odds of `diagnose` also decide a level where they favour
        stationarity, or outweigh a rejection; and after a seasonal difference, a rejection counts
        only if the KPSS test accepts stationarity.
    $alpha
    max_order : int, default 2
        The most ordinary differences. A warning says if they were not enough.
    period : {None, "auto"} or int, default None
        The length of the season; "auto" reads each series' own from its dates. A series gets one
        seasonal difference if its seasonal strength is over 0.64, and more than noise would show.
    seasonal_test : BootstrapHEGY, optional
        Decides in place of the strength: a seasonal difference is taken unless it rejects.
    fill_value : float, default 0.0
        Stands in for the observations that have too little past to be differenced.
    $missing
    random_state : int, Generator or RandomState, optional
        If given, replaces the tests' own.
    n_jobs : int, optional
        If given, replaces the tests' own.
    verbose : bool, default False
        Whether to show a progress bar for each round of tests.
    orders : mapping, optional
        The orders d or (d, D) of series that are not to be tested, by column name, position in an
        array, or unit of a long table. A plain d means D = 0. To keep a fit's own orders, pass
        ``dict(zip(fit.series_, zip(fit.orders_, fit.seasonal_orders_)))``.

    Attributes
    ----------
    orders_, seasonal_orders_ : ndarray of int
        How often each series is differenced: ARIMA's d and D.
    periods_ : ndarray of int
        Each series' period, which is 1 if it has none.
    period_ : int or None
        The period that all share, if they do.
    series_ : tuple
        The series' names, in the order of those arrays.
    steps_ : Table
        Each test that was run, on which differences, and what was decided. A bootstrap stops once
        its verdict is settled, so p-values far from `alpha` are rough.

    See Also
    --------
    diagnose : The same orders, with the evidence for them.
    BootstrapHEGY : The test for seasonal unit roots.

    Notes
    -----
    A constant gets order 0, an exact line 1 and an exact parabola 2. A series of under 10
    observations, or of none, gets order 1 with a warning; but a single value is a constant. Any
    other that cannot be tested is differenced if its range keeps growing, with a warning unless it
    is an exact cycle. A missing value stays missing, and the next is differenced across it. A
    column of dates orders the rows and is dropped; one such as Year orders them too, but stays in
    the output, differenced like any line.

    References
    ----------
    Dickey, D. A. and Pantula, S. G. (1987). Determining the order of differencing in autoregressive
    processes. *Journal of Business and Economic Statistics* 5.

    Examples
    --------
    >>> import numpy as np
    >>> from unitroot import AutoDifferencer
    >>> noise = np.random.default_rng(0).normal(size=(250, 3))
    >>> X = np.column_stack([noise[:, 0], noise[:, 1].cumsum(), noise[:, 2].cumsum().cumsum()])
    >>> differencer = AutoDifferencer(random_state=0).fit(X[:200])
    >>> differencer.orders_
    array([0, 1, 2])
    >>> bool(np.allclose(differencer.transform(X[200:]), noise[200:]))
    True
    """

    orders_: Integers
    seasonal_orders_: Integers
    periods_: Integers
    period_: int | None
    _keeps_counters = True
    _allowed = SHARED | {
        "test": Allowed(
            None, kind=Kind("a univariate test such as HybridLAD()", takes_each_column)
        ),
        "alpha": PROBABILITY,
        "max_order": Allowed(integers=(0, limits.MAX_ORDER)),
        "seasonal_test": Allowed(
            None, kind=Kind("a univariate test such as BootstrapHEGY()", takes_each_column)
        ),
        "fill_value": Allowed(kind=Kind("a number", is_number)),
        "orders": Allowed(None, kind=MAPPING_OF_ORDERS),
    }

    def __init__(
        self,
        test: Test | None = None,
        *,
        alpha: float = 0.05,
        max_order: int = 2,
        period: int | str | None = None,
        seasonal_test: Test | None = None,
        fill_value: float = 0.0,
        missing: str = "auto",
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        orders: Mapping[Any, int | tuple[int, int]] | None = None,
    ) -> None:
        self.test = test
        self.alpha = alpha
        self.max_order = max_order
        self.period = period
        self.seasonal_test = seasonal_test
        self.fill_value = fill_value
        self.missing = missing
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.orders = orders

    @timed
    @shared_docs
    def fit(self, X: Any, y: Any = None) -> "Self":
        """Choose each series' orders.

        Parameters
        ----------
        $X $y

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        warn_of_notes(self._fit(X))
        return self

    def _start_search(
        self, known: Sequence[Memory] = ()
    ) -> Callable[[list[Series], Data | None], OrderSearch]:
        """Check the parameters, and return what chooses the orders of some series."""
        self._validate()
        test = self._checked(HybridADF() if self.test is None else self.test, "test", "ordinary")
        seasonal_test = self.seasonal_test
        if seasonal_test is not None:
            seasonal_test = self._checked(seasonal_test, "seasonal_test", "seasonal")

        def search(series: list[Series], data: Data | None) -> OrderSearch:
            periods, is_default = [self._period_of(each) for each in series], self.test is None
            found = OrderSearch(series, periods, test, self.alpha, self.max_order, is_default)
            if data is not None:
                found.given = given_plans(self.orders, data, periods)
            found.known = known
            found.run(seasonal_test)
            return found

        return search

    def _fit(self, X: Any) -> list[tuple[Hashable, Notes]]:
        choose, data = self._start_search(), self._read_training(X)
        search = choose(self._read_series(data), data)
        if not isinstance(data, Columns) and data.passed_over:
            values = list(data.value_names)
            warn(
                f"Only {list_names(values)} is differenced, and {list_names(data.passed_over)} "
                "will pass through as given. To accept that, or to add columns, name them: "
                f"unitroot.dated(X, values={values!r})."
            )
        plans, periods = search.plans.values(), search.periods
        self._remember(
            data,
            orders_=np.array([plan.order for plan in plans]),
            seasonal_orders_=np.array([int(bool(plan.period)) for plan in plans]),
            periods_=np.array([period or 1 for period in periods]),
            period_=periods[0] if len(set(periods)) == 1 else None,
            series_=data.names,
            steps_=search.table(),
        )
        return search.notes()

    def _read_series(self, data: Data) -> list[Series]:
        found = []
        for position, name in enumerate(data.names):
            table, at = data.source_of(position)
            with naming(name):
                found.append(read_series(table, at, self.missing))
                if data is table and len(table.values) == limits.MIN_OBSERVATIONS:
                    # The table is just long enough for a test, but for any missing value.
                    check_length(found[-1], table, limits.MIN_OBSERVATIONS)
        longest = max(range(len(found)), key=lambda position: len(found[position].values))
        with naming(data.names[0]):
            table = data.source_of(longest)[0]
            check_length(found[longest], table, limits.MIN_OBSERVATIONS_TO_DIFFERENCE)
        return found

    def update(self, X: Any) -> "Self":
        """Take in later rows as known levels, and keep the orders.

        `transform` and `inverse_transform` then go on from these rows. A date that is left out gets
        a warning, and can be given later. If X is refused, the fit stays as it was.

        Parameters
        ----------
        X : array-like or data frame
            Levels of the same series as in `fit`; a long table may lack some units. It needs dates
            if the training data had them. A value at a known date revises the old one, unless it is
            missing. Without dates, rows follow the known ones, unless they repeat them.

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        history = self._history_with(X)
        for position, name in enumerate(history.names):
            with naming(name):  # a value that is refused here would spoil every later call
                read_series(*history.source_of(position), self.missing)
        self._remember(history)
        return self

    def _history_with(self, X: Any) -> Data:
        new = self._read_new(X)
        history, records = extended(self._training, new, self.missing)
        is_checked = self.missing != "drop" and any(plan.n_lost for plan in self._plans())
        if is_checked and (hole := first_hole(records)) is not None:
            warn(
                f"No row is known for {hole}, so differences will be taken across the hole. If "
                f"there was a row, pass it to update too. {IF_CLOSED}"
            )
        return history

    def transform(self, X: Any) -> Any:
        """Difference X, keeping its rows and their order.

        X is not remembered: to go on from it, pass it to `update`. A difference across a date that
        may be absent gets a warning, unless ``missing="drop"``.

        Parameters
        ----------
        X : array-like or data frame
            The same series as in `fit`. Observations are placed by their dates; without dates they
            follow the training data, unless they repeat them.

        Returns
        -------
        ndarray or data frame
            A long table comes back as it was given, with differences in place of its values. Any
            other becomes an array, without its column of dates.
        """
        new = self._read_new(X)
        differences = difference(self._training, new, self._plans(), self.fill_value, self.missing)
        return self._as_output(X, new, differences, as_frame=False)

    def inverse_transform(self, X: Any) -> Any:
        """Undo `transform`, so that forecast differences become forecast levels.

        Each run of observations is summed up from the known level just before it, so a horizon
        with holes is refused. In daily or finer data that passes over nights, weekends, and the
        holidays that the training data had in each of their last years: by date, by weekday of the
        month or from Easter. Another day or two get a warning if the training data have holidays at
        all, and ``missing="drop"`` accepts any hole. Among irregular dates only wide holes can be
        seen, so give trading sessions in local time: in UTC they shift with daylight saving.

        Parameters
        ----------
        X : array-like or data frame
            Differences. Without dates they go on from each series' own last date. A long table may
            have a column for each of several models, and all that the training data lacked are
            summed up; if it also has their column of values, only that one is, with a warning.
            With a column ``cutoff`` it is a backtest, as from statsforecast's ``cross_validation``:
            each window is summed from the level at its own cutoff, in every model's column and in
            that of the actual values.

        Returns
        -------
        ndarray or data frame
            The levels. A long table comes back as it was given, and under ``set_output`` so does
            any other data frame.
        """
        self._check_fitted()
        # A column such as Year has been differenced with the rest, and no longer tells the time.
        known = self._training.date_format
        counters = tuple(name for name in known.counters or () if name not in self._training.names)
        table = in_memory(X) if is_stream(X) else X  # a stream can be read only once
        if (backtest := read_backtest(table, self._training)) is None:
            new, cutoffs = self._read_new(table, replace(known, counters=counters)), []
        else:
            new, cutoffs = backtest.windows, backtest.cutoffs
        levels = undo(self._training, new, self._plans(), self.fill_value, self.missing, cutoffs)
        return self._as_output(X, new, levels, as_frame=self._frame_library() is not None)

    @shared_docs
    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the output of `transform`.

        Parameters
        ----------
        $input_features

        Returns
        -------
        ndarray of str
            The input's names, without that of a column of dates unless the table is long.
        """
        names, training = self._input_names(input_features), self._training
        if training.labels is None or training.roles.unit:
            return names
        places = {label: at for at, label in enumerate(training.labels)}
        return names[[places[name] for name in training.names]]

    def _frame_library(self) -> str | None:
        """The library whose frames ``set_output`` or scikit-learn's configuration asks for."""
        own = getattr(self, "_sklearn_output_config", {})
        library = own.get("transform", get_config()["transform_output"])
        return None if library == "default" else str(library)

    def _as_output(self, X: Any, new: Data, values: Floats, *, as_frame: bool) -> Any:
        if not (as_frame or new.roles.unit):
            # scikit-learn finds the index of a frame, but not that of one inside `dated`.
            needs_index = isinstance(X, Source) and self._frame_library() == "pandas"
            return with_index_of(X.data, values) if needs_index else values
        names = new.names if isinstance(new, Columns) else new.value_names
        given = in_container_of(table_of(X), new.labels, names, values)
        if given is not None or not as_frame:
            return values if given is None else given
        headings = (
            self._training.names if self._training.roles.unit else self.get_feature_names_out()
        )
        columns = values.reshape(len(values), -1).T
        return Table(dict(zip(map(str, headings), columns, strict=True))).to_frame(
            self._frame_library()
        )

    def _check_combination(self) -> None:
        checked_orders(self.orders)
        if self.seasonal_test is not None and self.period is None:
            raise ValueError("seasonal_test needs a period: set period='auto' or an integer.")

    def _checked(self, test: Any, name: str, kind: str) -> Test:
        example = "BootstrapHEGY()" if kind == "seasonal" else "HybridLAD()"
        given = {"random_state": self.random_state, "n_jobs": self.n_jobs}
        given = {key: value for key, value in given.items() if value is not None}
        test = variant(
            clone(test), missing="drop", **given, **{"verbose": True} if self.verbose else {}
        )
        if question_of(test).decides != kind:
            raise ValueError(
                f"{name}={test!r} cannot choose the {kind} order, since its alternative is that "
                f"{question_of(test).alternative}. Use a test such as {example}."
            )
        check_level(test, self.alpha)
        return test

    def _period_of(self, series: Series) -> int | None:
        if isinstance(self.period, str):
            return next(iter(series.periods), None)
        return int(self.period) if self.period and self.period > 1 else None

    def _plans(self) -> list[Differencing]:
        each = zip(
            self.orders_.tolist(), self.seasonal_orders_, self.periods_.tolist(), strict=True
        )
        return [
            Differencing(order, period if seasonal else None) for order, seasonal, period in each
        ]


def orders_of(
    differencer: AutoDifferencer, series: list[Series], memories: Sequence[Memory]
) -> list[Differencing]:
    """What it would take of series that have been read, for a tool with findings of its own."""
    return list(differencer._start_search(memories)(series, None).plans.values())


def with_history(fitted: AutoDifferencer, X: Any) -> AutoDifferencer:
    """A copy that has taken in X as `update` does, but leaves a gap for `transform` to refuse."""
    updated = copy(fitted)
    updated._remember(fitted._history_with(X))
    return updated


def rows_filled(fitted: AutoDifferencer, X: Any) -> NDArray[np.bool_]:
    """The rows of X in which `transform` puts `fill_value` for some series."""
    new = fitted._read_new(X)
    blank, zero = (
        difference(fitted._training, new, fitted._plans(), value, fitted.missing, warns=False)
        for value in (np.nan, 0.0)
    )
    return np.asarray((np.isnan(blank) & ~np.isnan(zero)).reshape(len(zero), -1).any(axis=1))
