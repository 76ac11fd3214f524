"""Fitting and testing each column on its own."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic

from ..._data.columns import Columns
from ..._data.parameters import check_choice, check_flag
from ..._data.patterns import check_random
from ..._data.problems import Note, UnusableSeriesError, describe, list_names, warn_of_notes
from ..._data.series import MIN_ROWS, Series, check_length, read_series
from ..._engine.driver import Bootstrap
from ..._engine.inference import PILOT_RESAMPLES, Evidence
from ..._engine.scheduling import map_series
from ..._models.spikes import hangs_on_spikes, without_spikes
from ..._reporting.result import UnitRootResult
from ..._reporting.result_set import UnitRootResults
from .fit import Fit, ModelT, Outcome, gather_attributes
from .hypothesis import HypothesisTest

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class _Task:
    """Takes one column through the steps it lacks. It holds no data, so it travels light."""

    estimator: "ColumnwiseTest[Any]"
    skip: bool
    alpha: float | None = None  # None to fit alone
    keep: bool = False
    verdict_only: bool = False

    def __call__(self, bootstrap: Bootstrap, item: Series | Outcome) -> Outcome:
        fit = item.fit if isinstance(item, Outcome) else None
        try:
            if isinstance(item, Series):
                fit = self._fit(item)
            if fit is None or self.alpha is None:
                return item if isinstance(item, Outcome) else Outcome(item.name, fit)
            return self._test(fit, bootstrap, self.alpha)
        except UnusableSeriesError as error:
            return _refuse(item.name, error, self.skip, fit)

    def _fit(self, series: Series) -> Fit[Any]:
        check_random(series.values)
        return self.estimator._fit_series(series)

    def _weigh(self, fit: Fit[Any], bootstrap: Bootstrap, alpha: float) -> Evidence:
        if self.verdict_only and bootstrap.n_resamples > 2 * PILOT_RESAMPLES:
            pilot = self.estimator._weigh(fit, replace(bootstrap, n_resamples=PILOT_RESAMPLES))
            if pilot.is_settled(alpha):
                return pilot
        return self.estimator._weigh(fit, bootstrap)

    def _test(self, fit: Fit[Any], bootstrap: Bootstrap, alpha: float) -> Outcome:
        series, model = fit.series, fit.model
        evidence = self._weigh(fit, bootstrap, alpha)
        if series.notes or fit.notes:
            evidence = replace(evidence, notes=series.notes + fit.notes + evidence.notes)
        evidence = self.estimator._complete(fit, evidence, alpha)
        result, notes = self.estimator._conclude(
            evidence,
            alpha,
            model.reverts,
            self.keep,
            name=series.name,
            lags=model.lags,
            nobs=model.nobs,
        )
        if result.reject or result.mean_reverting:
            doubt = self._doubt_of_spikes(fit, result, bootstrap)
            if doubt is not None:
                result, notes = replace(result, notes=(*result.notes, str(doubt))), (*notes, doubt)
        return Outcome(series.name, fit, result, notes)

    def _doubt_of_spikes(
        self, fit: Fit[Any], result: UnitRootResult, bootstrap: Bootstrap
    ) -> Note | None:
        seasonal = any(isinstance(note, Note) and note.kind == "season" for note in fit.notes)
        found = None if seasonal else without_spikes(fit.series, fit.adjusted)
        if found is None:
            return None
        try:
            evidence = self._weigh(
                self._fit(found[0]), replace(bootstrap, verbose=False), result.alpha
            )
        except UnusableSeriesError:
            return None  # the spikes are all that moves
        rejects = evidence.decide(result.alpha)[0] <= result.alpha
        return hangs_on_spikes(found[1]) if rejects != result.reject else None


def _refuse(name: Hashable, error: Exception, skip: bool, fit: Fit[Any] | None = None) -> Outcome:
    if not skip:
        raise ValueError(f"{describe(name)} {error}") from None
    return Outcome(name, fit, reason=str(error))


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
        self._process(X, _Task(self._bare(), skip=False), no_draws)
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
        task = _Task(self._bare(), errors == "skip", alpha, keep_distribution)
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
        task = _Task(self._bare(), skip, alpha, keep, verdict_only)
        return self._process(X, task, self._start_bootstrap())

    def _process(self, X: Any, task: _Task, bootstrap: Bootstrap) -> list[Outcome]:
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
            return _refuse(data.names[position], error, skip)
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
        outcome = _Task(self, False, alpha)(self._start_bootstrap(), Outcome(fit.series.name, fit))
        assert outcome.result is not None
        return outcome.result
