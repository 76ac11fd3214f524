"""Fitting and testing each column on its own."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..._core.types import Floats
from ..._data.columns import Columns, read_columns
from ..._data.parameters import check_choice, check_flag
from ..._data.problems import UnusableSeriesError, describe, list_names
from ..._data.series import Series, check_random, trimmed_series
from ..._engine.driver import Bootstrap, check_bootstrap_parameters
from ..._engine.inference import Evidence
from ..._engine.workers import count_workers, parallel_map, runs_on_threads
from ..._models.detrending import N_TERMS, Units, working_units
from ..._models.lags import check_lags, select_lags
from ..._reporting import cautions
from ..._reporting.result import UnitRootResult
from ..._reporting.result_set import UnitRootResults
from .hypothesis import Model, UnitRootTest, warn_of_notes

if TYPE_CHECKING:
    from typing_extensions import Self

ModelT = TypeVar("ModelT", bound=Model)

# Threads start at once, but the Python part of each test keeps only a few of them busy. Processes
# take seconds to start, which only many series repay.
_MOST_THREADS = 3
_SERIES_FOR_PROCESSES = 2000
_SERIES_PER_THREAD = 5  # with fewer, the threads would wait for the last series
_ROWS_FOR_THREADS = 4000  # with fewer and no replicates, the work is all Python


@dataclass(frozen=True)
class Column(Generic[ModelT]):
    """One column on its way from data to result; `problem` says why it went no further."""

    position: int
    series: Series | None = None
    model: ModelT | None = None
    result: UnitRootResult | None = None
    problem: str | None = None


@dataclass(frozen=True)
class _Task:
    """Takes one column through the steps it lacks. It holds no data, so it travels light."""

    estimator: "UnivariateTest[Any]"
    skip: bool
    bootstrap: Bootstrap | None = None
    alpha: float = 0.05
    keep: bool = True

    def __call__(self, column: Column[Any]) -> Column[Any]:
        series, model, result = column.series, column.model, None
        if series is None or column.problem is not None:
            return column
        try:
            if model is None:
                check_random(series.values)
                model = self.estimator._fit_values(series.values)
            if self.bootstrap is not None:
                result = self.estimator._result(
                    series, model, self.bootstrap, self.alpha, self.keep
                )
        except UnusableSeriesError as error:
            return replace(column, model=model, problem=_explain(series.name, error, self.skip))
        return Column(column.position, series, model, result)


def _explain(name: Hashable, error: UnusableSeriesError, skip: bool) -> str:
    """The reason to list for a skipped column; if it is not to be skipped, raise it."""
    message = f"{describe(name)} {error}"
    if skip:
        return message
    raise ValueError(message) from None


class UnivariateTest(UnitRootTest, Generic[ModelT]):
    """A test of one series at a time. Subclasses define `_fit_model` and `_weigh`."""

    lags: int | str
    max_lags: int | None
    n_jobs: int | None
    verbose: bool
    _columns: list[Column[ModelT]]

    def _fit_model(self, values: Floats, levels: Floats, units: Units, lags: int) -> ModelT:
        """Fit one series; `levels` are its `values` in `units`."""
        raise NotImplementedError

    def _weigh(self, model: ModelT, bootstrap: Bootstrap) -> Evidence:
        raise NotImplementedError

    def _check_parameters(self) -> None:
        check_choice("trend", self.trend, N_TERMS)
        check_lags(self.lags, self.max_lags)
        check_bootstrap_parameters(self)

    def fit(self, X: Any, y: None = None) -> "Self":
        """Estimate the model. Nothing is drawn at random, so this is cheap.

        Parameters
        ----------
        X : array-like, series or data frame
            One series, or one column per series, oldest row first unless it carries dates.
        y : ignored
        """
        self._process(X, _Task(self._bare(), skip=False))
        return self

    def test(
        self,
        X: Any = None,
        *,
        alpha: float = 0.05,
        errors: str = "raise",
        keep_distribution: bool = True,
    ) -> Any:
        """Test the fitted data for a unit root; ``test(X)`` is ``fit(X).test()``.

        Parameters
        ----------
        X : array-like, series or data frame, optional
        alpha : float, default 0.05
            The level of the verdict.
        errors : {"raise", "skip"}, default "raise"
            With "skip", unusable columns are listed in ``results.skipped`` and the rest tested.
        keep_distribution : bool, default True
            False saves the memory of the bootstrap statistics, 8 * n_resamples bytes a series.

        Returns
        -------
        UnitRootResult for a 1-D series, UnitRootResults for 2-D data.
        """
        check_choice("errors", errors, ("raise", "skip"))
        check_flag("keep_distribution", keep_distribution)
        self._check_parameters()
        self._check_alpha(alpha)
        results = self._test_quietly(X, alpha, errors == "skip", keep_distribution)
        warn_of_notes((result.name, result.notes) for result in results)
        if not self._training.flat:
            return results
        for reason in results.skipped.values():
            raise ValueError(reason)
        return next(iter(results))

    def _test_quietly(self, X: Any, alpha: float, skip: bool, keep: bool) -> UnitRootResults:
        task = _Task(self._bare(), skip, Bootstrap.for_estimator(self), alpha, keep)
        if X is None:
            self._check_testable()
            done = self._run(task, self._columns)
        else:
            done = self._process(X, task)
        names = self._training.names
        return UnitRootResults(
            (column.result for column in done if column.result is not None),
            {names[c.position]: c.problem for c in done if c.problem is not None},
        )

    def _test_one(self, X: Any, alpha: float) -> UnitRootResult:
        results = self._test_quietly(X, alpha, skip=False, keep=False)
        if len(results) != 1:
            raise ValueError(f"{type(self).__name__} tests one series, and got {len(results)}.")
        return next(iter(results))

    def _process(self, X: Any, task: _Task) -> list[Column[ModelT]]:
        """Read and fit X, and test it too if the task has draws."""
        self._forget()
        data = read_columns(X)
        columns: list[Column[ModelT]] = []
        for position, name in enumerate(data.names):
            try:
                columns.append(Column(position, trimmed_series(data, position)))
            except UnusableSeriesError as error:
                columns.append(Column(position, problem=_explain(name, error, task.skip)))
        done = self._run(task, columns)
        self._columns = [
            Column(c.position, c.series, c.model, problem=c.problem if c.model is None else None)
            for c in done
        ]
        self._set_attributes([c.model for c in done if c.model is not None], data.flat)
        self._remember(data)
        return done

    def _run(self, task: _Task, columns: list[Column[ModelT]]) -> list[Column[ModelT]]:
        if len(columns) == 1:
            return [task(columns[0])]
        prefer, workers, threads_each = self._share_out(task.bootstrap, columns)
        if task.bootstrap is not None:
            bootstrap = replace(task.bootstrap, n_threads=threads_each, verbose=False)
            task = replace(task, bootstrap=bootstrap)
        try:
            return parallel_map(
                task, columns, n_jobs=workers, verbose=self.verbose, unit="series", prefer=prefer
            )
        finally:
            # After Ctrl-C or an error, the threads would go on to finish their batches.
            if task.bootstrap is not None:
                task.bootstrap.switch.off = True

    def _share_out(
        self, bootstrap: Bootstrap | None, columns: list[Column[ModelT]]
    ) -> tuple[str, int, int]:
        """The kind and number of workers for whole series, and the threads within each series."""
        workers = count_workers(self.n_jobs)
        many = len(columns) >= _SERIES_FOR_PROCESSES and workers > _MOST_THREADS
        prefer = "processes" if many else "threads"
        if workers > 1 and runs_on_threads(prefer):
            if bootstrap is not None and bootstrap.n_resamples:
                if len(columns) < _SERIES_PER_THREAD * workers:
                    return prefer, 1, bootstrap.n_threads
            elif all(len(c.series.values) < _ROWS_FOR_THREADS for c in columns if c.series):
                return prefer, 1, 1
        return prefer, workers, 1

    def _fit_values(self, values: Floats) -> ModelT:
        units = working_units(values, self.trend)
        levels = units.apply(values)
        lags = select_lags(levels, self.lags, self.max_lags, self.trend)
        return self._fit_model(values, levels, units, lags)

    def _result(
        self, series: Series, model: ModelT, bootstrap: Bootstrap, alpha: float, keep: bool
    ) -> UnitRootResult:
        evidence = self._weigh(model, bootstrap)
        evidence = replace(
            evidence, notes=cautions.far_start(series.values, self.trend) + evidence.notes
        )
        nobs = len(model.residuals)
        return self._conclude(
            evidence, alpha, model.reverts, keep, name=series.name, lags=model.lags, nobs=nobs
        )

    def _forecast_record(self, columns: Columns, record: Floats) -> Floats:
        models = {c.position: c.model for c in self._columns if c.model is not None}
        return self._forecast_each(models, columns, record)

    def _select(self, series: Hashable) -> tuple[Series, ModelT]:
        """One fitted series, by name; the name may be None if there is only one."""
        self._check_fitted()
        fitted = {c.series.name: (c.series, c.model) for c in self._columns if c.series and c.model}
        if series is None and len(fitted) == 1:
            return next(iter(fitted.values()))
        if series not in fitted:
            raise ValueError(f"series must be one of {list_names(list(fitted))}; got {series!r}.")
        return fitted[series]
