"""The base class of every test.

A subclass has a table of `_allowed` values, and defines `_question`, `_fit_sample` and `_evaluate`.
This class gives it `fit` and `test`, its pickling, and its checks of `alpha`, and hands the work to
a `Runner`. CONTRIBUTING.md lists the steps to add a test.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager
from copy import copy
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, cast

import numpy as np

from ..._budget.progress import Progress, one_budget
from ..._constants import limits, tolerances
from ..._core.types import Floats, Seed
from ..._data.allowed import FLAG
from ..._data.arranging.separate import Data
from ..._data.arranging.series import Series
from ..._data.parameters import check_choice, check_probability
from ..._data.problems import Note, NoteKind, Notes, list_names, noting_warnings, warn
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, fixed_count, is_auto
from ..._engine.inference import Evidence
from ..._engine.stopping import Stopping
from ..._engine.workers import count_workers
from ..._format import State
from ..._models.spikes import hangs_on_spikes
from ..._reporting.question import TERMS, Question, lags_in_words
from ..._reporting.result import UnitRootResult
from ..._reporting.result_set import UnitRootResults
from .fit import AnyFit, Fit, GroupFit, ModelT, Outcome, fits_by_column, gather_attributes
from .results import ResultBuilder
from .runner import Evaluate, Item, Runner, warn_of_outcomes
from .samples import Group, Sample, read_columns_apart
from .series import FIT_LOCK, SeriesEstimator

if TYPE_CHECKING:
    from typing_extensions import Self

SampleT = TypeVar("SampleT", bound=Sample)
FitT = TypeVar("FitT", bound=AnyFit)

_RUN_PARAMETERS = ("random_state", "n_jobs", "verbose")


class HypothesisTest(SeriesEstimator, ABC, Generic[SampleT, FitT]):
    """A test says how to fit and evaluate one sample, and a `Runner` does the rest.

    By default each column is a sample. A test of all columns together sets `_is_joint` and
    overrides `_read_samples`.
    """

    n_resamples: int | str
    random_state: Seed
    n_jobs: int | None
    verbose: bool
    _fitted_with: dict[str, Any]
    _reading_notes: Notes  # the warnings that reading the training data gave
    # These shape only the draws, so they may change between `fit` and `test`.
    _test_parameters: tuple[str, ...] = ("n_resamples", "weights")
    _shows_statistic = True  # whether that means anything to the reader of a table

    @abstractmethod
    def _question(self) -> Question:
        """The hypotheses, and the words of the verdict."""

    @abstractmethod
    def _fit_sample(self, sample: SampleT) -> FitT:
        """Estimate the model from the parameters and the sample alone. Nothing is drawn."""

    @abstractmethod
    def _evaluate(self, fit: FitT, bootstrap: Bootstrap) -> Evidence:
        """Compute the statistic and its null distribution."""

    def _settings_in_words(self) -> list[str]:
        """For the note under a table."""
        own = self._parameters()
        return [*([TERMS[own["trend"]]] if "trend" in own else []), lags_in_words(own["lags"])]

    def _read_samples(self, data: Data, *, skip: bool) -> Sequence[Item]:
        return read_columns_apart(data, self.missing, skip=skip)

    @shared_docs
    def fit(self, X: Any, y: Any = None) -> "Self":
        """Estimate the model. Nothing is drawn at random, so this is cheap.

        Parameters
        ----------
        $X $y

        Returns
        -------
        object
            The estimator itself, fitted.
        """
        self._validate()
        with self._one_budget():
            self._fit(X, skip=False)
        return self

    @shared_docs
    def test(
        self,
        X: Any = None,
        *,
        alpha: float = 0.05,
        errors: str = "raise",
        keep_distribution: bool = True,
    ) -> Any:
        """Run the test.

        Parameters
        ----------
        X : array-like, series or data frame, optional
            One series, one column for each series, or a long table, which is fitted first. By
            default the data that were fitted.
        $alpha $errors $keep_distribution

        Returns
        -------
        UnitRootResult or UnitRootResults
            The second, with one result for each series, if a test of one series gets several.
        """
        builder = self._checked_builder(alpha, errors, keep=keep_distribution)
        data, outcomes = self._run(X, builder, skip=errors == "skip")
        warn_of_outcomes(outcomes)
        return only_result(outcomes) if self._is_joint or data.flat else all_results(outcomes)

    def _one_budget(self) -> AbstractContextManager[Progress]:
        return one_budget(
            verbose=bool(self.verbose), workers=count_workers(self.n_jobs), of_estimator=True
        )

    def _checked_builder(
        self, alpha: float, errors: str, *, keep: bool, question: Question | None = None
    ) -> ResultBuilder:
        """Check the arguments of `test`, and the parameters."""
        check_choice("errors", errors, ("raise", "skip"))
        FLAG.check("keep_distribution", keep)
        self._validate()
        with noting_warnings() as said:
            self._check_alpha(alpha)
        builder = self._builder(alpha, keep_distribution=keep, question=question)
        builder.said = tuple(said)
        return builder

    def _builder(
        self, alpha: float, *, keep_distribution: bool, question: Question | None = None
    ) -> ResultBuilder:
        return ResultBuilder(
            type(self).__name__,
            self._parameters(),
            question or self._question(),
            alpha,
            keep_distribution=keep_distribution,
        )

    def _runner(
        self, builder: ResultBuilder | None, evaluate: Evaluate | None = None, **options: Any
    ) -> Runner:
        bare = self._unfitted_copy()
        if builder is not None and self._stops_early():
            options.setdefault("stopping", Stopping.at(builder.alpha))
        return Runner(bare._fit_sample, evaluate or bare._evaluate_by_name, builder, **options)

    def _stops_early(self) -> bool:
        return is_auto(getattr(self, "n_resamples", 0))

    def _evaluate_by_name(self, fit: FitT, bootstrap: Bootstrap) -> dict[str, Evidence]:
        return {"statistic": self._evaluate(fit, bootstrap)}

    def _read(self, X: Any, *, skip: bool) -> tuple[Data, Sequence[Item], Notes]:
        """The table, its samples, and the warnings that reading them gave."""
        with noting_warnings() as said:
            data = self._read_training(X)
            samples = self._read_samples(data, skip=skip)
        return data, samples, tuple(said)

    def _fit(self, X: Any, *, skip: bool) -> tuple[Data, list[Outcome], Notes]:
        self._validate()
        data, samples, said = self._read(X, skip=skip)
        outcomes = self._fit_samples(samples, data.longest, skip=skip)
        self._keep_fit(data, outcomes, said)
        return data, outcomes, said

    def _fit_samples(self, samples: Sequence[Item], n_rows: int, *, skip: bool) -> list[Outcome]:
        no_draws = Bootstrap.start(0, 0, self.n_jobs, verbose=self.verbose)
        # A joint test may leave out some columns, but without its one sample it has no fit.
        runner = self._runner(None, skip=skip and not self._is_joint)
        return runner.run(samples, no_draws, self.n_jobs, n_rows)

    @property
    def _fitted(self) -> list[Outcome]:
        """One for each sample. `fit` stores them, and after unpickling the first use does."""
        if (outcomes := vars(self).get("_fitted")) is None:
            training, outcomes = self._training, self._refit()
            with FIT_LOCK:
                if vars(self).get("_training") is training:  # or another thread has fitted anew
                    self.__dict__["_fitted"] = outcomes
        return outcomes

    def _refit(self) -> list[Outcome]:
        bare, data = self._unfitted_copy(**self._fitted_with), self._training
        return bare._fit_samples(bare._read_samples(data, skip=True), data.longest, skip=True)

    def _store_fit(self) -> State:
        said = [note.text for note in self._reading_notes]
        return super()._store_fit() | {"parameters": self._fitted_with, "warnings": said}

    def _load_fit(self, plain: State) -> State:
        fitted_with = self._fit_parameters() | plain["parameters"]
        said = tuple(Note(text, NoteKind.SAID, quiet=True) for text in plain.get("warnings", ()))
        return super()._load_fit(plain) | {"_fitted_with": fitted_with, "_reading_notes": said}

    def _fit_parameters(self) -> dict[str, Any]:
        free = (*_RUN_PARAMETERS, *self._test_parameters)
        return {name: copy(value) for name, value in self._parameters().items() if name not in free}

    def _run(
        self, X: Any, builder: ResultBuilder, *, skip: bool, **options: Any
    ) -> tuple[Data, list[Outcome]]:
        """Test X, or else the fitted data. With X, nothing is read back from the estimator."""
        items: Sequence[Item]
        with self._one_budget():
            if X is None:
                self._check_testable()
                data, items, said = self._training, self._fitted, self._reading_notes
            elif self._is_joint:
                data, items, said = self._fit(X, skip=skip)
            else:  # each batch is fitted and tested in one trip to a worker
                data, items, said = self._read(X, skip=skip)
            builder.said += said
            runner = self._runner(builder, skip=skip, **options)
            outcomes = runner.run_for_adjustment(
                items, self._start_bootstrap(), self.n_jobs, data.longest
            )
        if X is not None and not self._is_joint:
            self._keep_fit(data, outcomes, said)
        return data, outcomes

    def _keep_fit(self, data: Data, outcomes: list[Outcome], said: Notes) -> None:
        fitted = [Outcome(o.name, o.fit) if o.fit else o for o in outcomes]
        models = [outcome.fit.model for outcome in fitted if outcome.fit]
        alone = models and (self._is_joint or data.flat)
        self._remember(
            data,
            _fitted=fitted,
            _reading_notes=said,
            _fitted_with=self._fit_parameters(),
            **models[0].attributes() if alone else gather_attributes(models),
        )

    def _n_replicates(self) -> int:
        """0 for a test whose p-value comes from a limiting law."""
        return fixed_count(getattr(self, "n_resamples", 0))

    def _start_bootstrap(self) -> Bootstrap:
        count = self._n_replicates()
        return Bootstrap.start(self.random_state, count, self.n_jobs, verbose=self.verbose)

    def _start_intervals(self, level: float) -> Bootstrap:
        self._check_testable()
        check_probability("level", level)
        if (1 - level) / 2 * ((count := self._n_replicates()) + 1) < 1 - tolerances.WHOLE:
            warn(f"n_resamples={count} is too small for level={level:g}; raise it.")
        return self._start_bootstrap()

    def _spikes_behind(
        self, fit: FitT, what: str, intervals: Floats, measure: Callable[[FitT], Floats]
    ) -> Notes:
        """A warning, if the sample without its spikes has an estimate outside its interval.

        `measure` gives a fit's `intervals`, whose last axis has their ends, and any estimate too.
        """
        if not (mended := fit.without_spikes()):
            return ()
        try:
            again = measure(self._fit_sample(cast(SampleT, mended[0])))
        except ValueError:
            return ()  # the spikes are all that moves
        with np.errstate(invalid="ignore"):  # an interval without ends has no middle
            middles = np.median(again, axis=-1)
        is_alike = again.shape == intervals.shape and not np.any(
            (middles < intervals.min(axis=-1)) | (middles > intervals.max(axis=-1))
        )
        return () if is_alike else (hangs_on_spikes(what, mended[1]),)

    def _check_testable(self) -> None:
        self._check_fitted()
        self._validate()
        for name, fitted in self._fitted_with.items():
            if not np.array_equal(fitted, getattr(self, name)):
                raise ValueError(f"{name} has changed since fit; fit the model again.")

    def _check_alpha(self, alpha: float, *, in_stages: bool = True) -> None:
        """`in_stages` is false for work that draws a fixed number even under "auto"."""
        check_probability("alpha", alpha)
        count, sides = self._n_replicates(), self._question().sides
        if in_stages and self._stops_early():
            count = Stopping.at(alpha).most
        if count and sides / (count + 1) > alpha:
            needed = math.ceil(sides / alpha) - 1
            remedy = (
                f"Use at least {needed}."
                if needed <= limits.MAX_RESAMPLES
                else f"Nor can the limit of {limits.MAX_RESAMPLES:,}: use a larger alpha."
            )
            warn(
                f"n_resamples={count} is too small for alpha={alpha:g}: the test can never "
                f"reject. {remedy}"
            )

    @property
    def _fits(self) -> dict[int, Fit[Any]]:
        return fits_by_column(self._fitted)

    def _select(self, series: Hashable = None) -> FitT:
        """The fit of one sample, by name; the name may be None if there is only one."""
        self._check_fitted()
        fits: dict[Hashable, Any] = {each.name: each.fit for each in self._fitted if each.fit}
        if series is None and len(fits) == 1:
            return next(iter(fits.values()))
        if series not in fits:
            raise ValueError(f"series must be one of {list_names(list(fits))}; got {series!r}.")
        return fits[series]

    def _test_selected(self, series: Hashable, alpha: float) -> UnitRootResult:
        """Test one fitted series, for a picture that is drawn from its result."""
        self._check_testable()
        self._check_alpha(alpha)
        fit = self._select(series)
        runner = self._runner(self._builder(alpha, keep_distribution=False))
        fitted = [Outcome(fit.sample.name, fit)]
        return only_result(runner.run(fitted, self._start_bootstrap(), self.n_jobs, 1))


# Other names for the base class, which say what its samples are.
SeriesTest: TypeAlias = HypothesisTest[Series, Fit[ModelT]]
GroupTest: TypeAlias = HypothesisTest[Group, GroupFit[ModelT]]


def only_result(outcomes: Sequence[Outcome]) -> UnitRootResult:
    (outcome,) = outcomes
    if outcome.result is None:
        raise ValueError(str(outcome.refusal))
    return outcome.result


def all_results(outcomes: Sequence[Outcome]) -> UnitRootResults:
    skipped = {each.name: str(each.refusal) for each in outcomes if each.refusal}
    return UnitRootResults((each.result for each in outcomes if each.result is not None), skipped)
