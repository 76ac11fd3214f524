"""Differencing each column as often as a unit root test says."""

from collections.abc import Hashable
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin, clone

from ..._constants import limits, tolerances
from ..._core.types import Floats, Seed
from ..._data.alignment import Record, align
from ..._data.columns import Columns
from ..._data.matching import agree, rounding_of
from ..._data.misplacement import warn_of_in_sample_rows, warn_of_strange_rows
from ..._data.parameters import check_integer, check_jobs, check_probability, check_seed, is_number
from ..._data.problems import Notes, describe, naming, warn, warn_of_notes
from ..._data.series import check_length, read_series
from ..._models.seasons import check_period
from ..base.contract import Test, check_level, question_of, takes_each_column, variant
from ..base.series import SeriesEstimator
from ..hybrid_adf import HybridADF
from .differences import Differencing
from .orders import OrderSearch

if TYPE_CHECKING:
    from typing_extensions import Self


class AutoDifferencer(TransformerMixin, SeriesEstimator):
    """Difference each column until it is stationary, by season first if that is asked for.

    Orders are tried downward from `max_order` (Dickey and Pantula 1987), because a test of the
    level is not valid for a series integrated twice. A second difference is taken only if the
    first differences keep their unit root and the KPSS test rejects their stationarity too. A
    constant gets order 0, an exact line order 1, and a series under 10 rows order 1 with a warning.

    The row count is kept, so features stay aligned with their target. New rows are placed among
    the training rows by their dates. Without dates, training rows are recognised by their values,
    and any others follow them.

    Parameters
    ----------
    test : estimator, optional
        A test of one series' level; by default ``HybridADF()``. On differences it runs with
        ``trend="c"``, and with BIC in place of another lag rule. The default also gets a second
        look with BIC at a level whose memory is plainly short.
    alpha : float, default 0.05
    max_order : int, default 2
        The most ordinary differences. A warning says if they were not enough.
    period : {None, "auto"} or int, default None
        The length of the season; "auto" reads it from the dates. A column gets one seasonal
        difference if its seasonal strength is over 0.64, and more than noise would show.
    seasonal_test : BootstrapHEGY, optional
        Decides in place of the strength: a seasonal difference is taken unless it rejects.
    fill_value : float, default 0.0
        Stands in the rows that have too little past to be differenced.
    missing : {"auto", "raise", "drop"}, default "auto"
        As for `HybridADF`. A missing value stays missing, and the next is differenced across it.
    random_state : int, Generator or RandomState, optional
        If given, replaces the tests' own.
    n_jobs : int, optional
        If given, replaces the tests' own.
    verbose : bool, default False
        Show a progress bar for each round of tests.

    Attributes
    ----------
    orders_, seasonal_orders_ : ndarray of int
        How often each column is differenced: ARIMA's d and D.
    period_ : int or None
    steps_ : Table
        Each test that was run, on which differences, and what was decided. A bootstrap stops once
        its verdict is settled, so p-values far from `alpha` are rough.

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

    _keeps_counters = True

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

    def fit(self, X: Any, y: Any = None) -> "Self":
        """Choose each column's orders. `y` is ignored."""
        warn_of_notes(self._fit(X))
        return self

    def _fit(self, X: Any) -> list[tuple[Hashable, Notes]]:
        self._check_parameters()
        test = self._checked(HybridADF() if self.test is None else self.test, "test", "ordinary")
        seasonal_test = self.seasonal_test
        if seasonal_test is not None:
            seasonal_test = self._checked(seasonal_test, "seasonal_test", "seasonal")
        data, series = self._read_training(X), []
        for position, name in enumerate(data.names):
            with naming(name):
                series.append(read_series(data, position, self.missing))
                if (
                    len(data.values) == limits.MIN_OBSERVATIONS
                ):  # just long enough, but for a missing value
                    check_length(series[-1], data, limits.MIN_OBSERVATIONS)
        with naming(data.names[0]):
            check_length(
                max(series, key=lambda s: len(s.values)),
                data,
                limits.MIN_OBSERVATIONS_TO_DIFFERENCE,
            )
        period = self._period_of(data)
        search = OrderSearch(
            data, series, test, self.alpha, self.max_order, second_look=self.test is None
        )
        notes = search.run(period, seasonal_test)
        self.orders_ = np.array([plan.order for plan in search.plans.values()])
        self.seasonal_orders_ = np.array([int(bool(plan.period)) for plan in search.plans.values()])
        self.period_, self.steps_ = period, search.table()
        self._remember(data)
        return notes

    def transform(self, X: Any) -> Floats:
        """Difference X, keeping its rows and their order. A column of dates is dropped."""
        columns = self._read_like_training(X)
        record = align(self._training, columns, self.missing)
        differences = self._difference(record, self.missing)
        if differenced := [at for at, plan in enumerate(self._plans()) if plan.n_lost]:
            warn_of_strange_rows(record, differenced)
            if (place := record.first_without_past()) is not None:
                warn(
                    f"No past is known for {place} of X, so it gets fill_value. Include the rows "
                    "before it, and drop them from the output."
                )
        return columns.as_given(differences)

    def inverse_transform(self, X: Any) -> Floats:
        """Undo `transform`. Forecast differences become forecast levels.

        Each run of rows is summed up from the known level just before it.
        """
        self._check_fitted()
        training, plans = self._training, self._plans()
        # A column such as Year has been differenced with the rest, and no longer tells the time.
        columns = self._read_like_training(X, replace(training.date_format, counters=()))
        known = self._difference(Record.of(training), "drop")
        record = align(training, columns, self.missing, known, np.array([p.n_lost for p in plans]))
        warn_of_in_sample_rows(record, known, [at for at, plan in enumerate(plans) if plan.n_lost])
        levels = [self._undo(record, at, plan, known[:, at]) for at, plan in enumerate(plans)]
        return record.new.as_given(np.column_stack(levels))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The input's names, without that of a column of dates."""
        names, training = self._input_names(input_features), self._training
        labels, kept = training.labels, set(training.names)
        return names if labels is None else names[[label in kept for label in labels]]

    def _check_parameters(self) -> None:
        check_probability("alpha", self.alpha)
        check_integer("max_order", self.max_order, 0, limits.MAX_ORDER)
        check_period(self.period)
        check_seed(self.random_state)
        check_jobs(self.n_jobs)
        if not is_number(self.fill_value):
            raise TypeError(f"fill_value must be a number; got {self.fill_value!r}.")
        if self.seasonal_test is not None and self.period is None:
            raise ValueError("seasonal_test needs a period: set period='auto' or an integer.")

    def _checked(self, test: Any, name: str, kind: str) -> Test:
        example = "BootstrapHEGY()" if kind == "seasonal" else "HybridLAD()"
        if not takes_each_column(test):
            raise TypeError(f"{name} must be a univariate test such as {example}; got {test!r}.")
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

    def _period_of(self, data: Columns) -> int | None:
        if isinstance(self.period, str):
            return next(iter(data.calendar.periods), None) if data.calendar else None
        return int(self.period) if self.period and self.period > 1 else None

    def _plans(self) -> list[Differencing]:
        pairs = zip(self.orders_.tolist(), self.seasonal_orders_.tolist(), strict=True)
        return [
            Differencing(order, self.period_ if seasonal else None) for order, seasonal in pairs
        ]

    def _difference(self, record: Record, missing: str) -> Floats:
        differences = np.empty(record.new.values.shape)
        for position, plan in enumerate(self._plans()):
            values = record.column(position)
            found = np.full(len(values), np.nan)
            for rows in record.stretches(position, values, missing):
                stretch = plan.apply(values[rows], record.ticks[rows])
                found[rows] = np.where(np.isnan(stretch), self.fill_value, stretch)
            differences[:, position] = record.of_new(found, position)
        return differences

    def _undo(self, record: Record, position: int, plan: Differencing, known: Floats) -> Floats:
        stretches = record.stretches(position, record.column(position), self.missing)
        new, at = record.new.values[:, position], record.new_rows[:, position]
        if not plan.n_lost:
            return new
        levels = record.spread(record.training.values[:, position])
        differences = np.full(len(levels), np.nan)
        differences[at] = new
        # Until they part from the training data's own differences, the levels are known exactly.
        parted = ~agree(differences, record.spread(known), rounding_of(known, tolerances.TIE))
        given = ~np.isnan(differences)
        given &= np.logical_or.accumulate(given & (parted | np.isnan(levels)))
        for rows in stretches:
            levels[rows] = plan.undo(
                differences[rows], given[rows], levels[rows], record.ticks[rows]
            )
        adrift = np.flatnonzero(np.isnan(levels[at]) & ~np.isnan(new))
        if adrift.size:
            row = adrift[0]
            raise ValueError(
                f"{describe(record.training.names[position])} has no known level just before "
                f"{record.new.place(row)} of X, so its differences cannot be summed up. Include "
                "every row since the training data, or fit on data that reach this far."
            )
        lost = np.isnan(new) & ~np.isnan(record.spread(known)[at])
        lost[: plan.n_lost] &= at[: plan.n_lost] >= plan.n_lost
        return np.where(lost, np.nan, levels[at])


def fit_silently(differencer: AutoDifferencer, X: Any) -> AutoDifferencer:
    """Fit without warning of the notes, for a tool that has findings of its own."""
    differencer._fit(X)
    return differencer


def with_history(fitted: AutoDifferencer, X: Any) -> AutoDifferencer:
    """The same orders, with X in place of the training data as the known past."""
    updated = copy(fitted)
    updated._remember(fitted._read_like_training(X))
    return updated
