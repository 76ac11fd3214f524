"""Fitting and testing each column on its own."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Generic

from ..._data.columns import Columns
from ..._data.parameters import check_choice, check_flag
from ..._data.problems import UnusableSeriesError, describe, list_names, warn_of_notes
from ..._data.series import MIN_ROWS, Series, check_length, read_series
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._engine.scheduling import map_series
from ..._reporting.result import UnitRootResult
from ..._reporting.result_set import UnitRootResults
from .fit import Fit, ModelT, Outcome, gather_attributes
from .hypothesis import HypothesisTest
from .task import Task, refuse

if TYPE_CHECKING:
    from typing_extensions import Self


class ColumnwiseTest(HypothesisTest, Generic[ModelT]):
    """A test of one series at a time. Subclasses define `_question`, `_fit_series` and `_weigh`."""

    _fitted: list[Outcome]  # one for each column

    def _fit_series(self, series: Series) -> Fit[ModelT]:
        raise NotImplementedError

    def _weigh(self, fit: Fit[ModelT], bootstrap: Bootstrap) -> Evidence:
        raise NotImplementedError

    def _complete(self, fit: Fit[ModelT], evidence: Evidence, alpha: float) -> Evidence:
        """Add whatever the result shows beyond the statistic, some of which may depend on alpha."""
        return evidence

    def fit(self, X: Any, y: None = None) -> "Self":
        """Estimate the model. Nothing is drawn at random, so this is cheap.

        Parameters
        ----------
        X : array-like, series or data frame
            One series, or one column per series, oldest row first unless it carries dates.
        y : None
            Ignored.
        """
        no_draws = Bootstrap((0, 0), 0, verbose=self.verbose)
        self._process(X, Task(self._bare(), skip=False), no_draws)
        return self

    def test(
        self,
        X: Any = None,
        *,
        alpha: float = 0.05,
        errors: str = "raise",
        keep_distribution: bool = True,
    ) -> Any:
        """Test the fitted data; ``test(X)`` is ``fit(X).test()``.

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
        UnitRootResult or UnitRootResults
            The first for a 1-D series, the second for 2-D data.
        """
        check_choice("errors", errors, ("raise", "skip"))
        check_flag("keep_distribution", keep_distribution)
        task = Task(self._bare(), errors == "skip", alpha, keep_distribution)
        self._check_alpha(alpha)
        if X is None:
            self._check_testable()
            n_rows = len(self._training.values)
            done = map_series(task, self._fitted, self._start_bootstrap(), self.n_jobs, n_rows)
        else:
            done = self._process(X, task, self._start_bootstrap())
        warn_of_notes((outcome.name, outcome.notes) for outcome in done)
        skipped = {o.name: f"{describe(o.name)} {o.reason}" for o in done if o.reason is not None}
        if not self._training.flat:
            return UnitRootResults((o.result for o in done if o.result is not None), skipped)
        for reason in skipped.values():
            raise ValueError(reason)
        return done[0].result

    def _examine(
        self, X: Any, alpha: float, skip: bool, keep: bool, verdict_only: bool
    ) -> list[Outcome]:
        task = Task(self._bare(), skip, alpha, keep, verdict_only)
        return self._process(X, task, self._start_bootstrap())

    def _process(self, X: Any, task: Task, bootstrap: Bootstrap) -> list[Outcome]:
        """Read and fit X, and test it too if the task has a level."""
        data = self._read_training(X)
        items = [
            self._read_series(data, position, task.skip) for position in range(len(data.names))
        ]
        done = map_series(task, items, bootstrap, self.n_jobs, len(data.values))
        self._fitted = [Outcome(o.name, o.fit, reason=None if o.fit else o.reason) for o in done]
        self.__dict__.update(gather_attributes((o.fit.model for o in done if o.fit), data.flat))
        self._remember(data)
        return done

    def _read_series(self, data: Columns, position: int, skip: bool) -> Series | Outcome:
        sideways = data.calendar is None and len(data.names) > MIN_ROWS > len(data.values)
        try:
            series = read_series(data, position, self.missing)
            check_length(
                series, data, MIN_ROWS, " Each series goes in a column, not a row." * sideways
            )
        except UnusableSeriesError as error:
            return refuse(data.names[position], error, skip)
        return series

    @property
    def _fits(self) -> dict[int, Fit[ModelT]]:
        """By position in the training data."""
        return {at: outcome.fit for at, outcome in enumerate(self._fitted) if outcome.fit}

    def _select(self, series: Hashable) -> Fit[ModelT]:
        """One fitted series, by name; the name may be None if there is only one."""
        self._check_fitted()
        fits = {fit.series.name: fit for fit in self._fits.values()}
        if series is None and len(fits) == 1:
            return next(iter(fits.values()))
        if series not in fits:
            raise ValueError(f"series must be one of {list_names(list(fits))}; got {series!r}.")
        return fits[series]

    def _test_selected(self, series: Hashable, alpha: float) -> UnitRootResult:
        """For the pictures that an estimator draws from a result."""
        self._check_testable()
        self._check_alpha(alpha)
        fit = self._select(series)
        task, fitted = Task(self, False, alpha), Outcome(fit.series.name, fit)
        (outcome,) = task(self._start_bootstrap(), [fitted])
        assert outcome.result is not None
        return outcome.result
