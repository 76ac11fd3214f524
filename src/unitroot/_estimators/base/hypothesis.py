"""The base class of every test.

A subclass has a table of `_allowed` values, and defines `_question`, `_fit_sample` and `_plan`.
This class gives it `fit` and `test`, its pickling and its checks, and hands the work to a `Runner`.
CONTRIBUTING.md lists the steps to add a test.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from contextvars import ContextVar
from copy import copy
from dataclasses import replace
from inspect import signature
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, cast

import numpy as np

from ..._budget.clock import timed
from ..._constants import limits, tolerances
from ..._core.types import Floats, Seed
from ..._data.allowed import FLAG
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data
from ..._data.arranging.series import Series
from ..._data.parameters import check_choice, check_probability
from ..._data.problems import Notes, already_said, list_names, noting_warnings, warn, warn_of_notes
from ..._docstrings import shared_docs
from ..._engine.driver import Bootstrap, Plan, fixed_count, is_auto
from ..._engine.stopping import Stopping
from ..._format import State
from ..._models.description.detrending import N_TERMS
from ..._models.description.spikes import hangs_on_spikes
from ..._reporting import cautions
from ..._reporting.question import TERMS, Question, lags_in_words
from ..._reporting.result import UnitRootResult
from ..._reporting.result_set import UnitRootResults
from .fit import AnyFit, Fit, GroupFit, ModelT, Outcome, fits_by_column, gather_attributes
from .runner import FIT_ONLY, Item, Runner, lacking_terms, warn_of_outcomes
from .samples import Group, Sample, read_columns_apart
from .series import FIT_LOCK, SeriesEstimator

if TYPE_CHECKING:
    from typing_extensions import Self

SampleT = TypeVar("SampleT", bound=Sample)
FitT = TypeVar("FitT", bound=AnyFit)

RUN_PARAMETERS = ("random_state", "n_jobs", "verbose")
# The test whose subclass's `fit` is running on behalf of `test`, and whether that call skips.
_FITTING_TO_TEST: ContextVar[tuple[Any, bool]] = ContextVar("fitting", default=(None, False))


class HypothesisTest(SeriesEstimator, ABC, Generic[SampleT, FitT]):
    """A test says how to fit one sample and what to draw for it, and a `Runner` does the rest.

    By default each column is a sample. A test of all columns together sets `_is_joint` and
    overrides `_read_samples`.
    """

    n_resamples: int | str
    random_state: Seed
    n_jobs: int | None
    verbose: bool
    _fitted_with: dict[str, Any]  # the parameters at that time
    _skipped_in_fit: bool  # whether that fit left out what it could not use
    _reading_notes: Notes  # the warnings that reading its data gave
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
    def _plan(self, fit: FitT, bootstrap: Bootstrap) -> Plan:
        """The kernels to run, and what to make of them. Few tests need the `bootstrap` itself."""

    def _settings_in_words(self) -> list[str]:
        """For the note under a table."""
        own = self._parameters()
        terms = [TERMS[own["trend"]]] if "trend" in own else []
        return [*terms, lags_in_words(own["lags"])] if "lags" in own else terms

    def _read_samples(self, data: Data, *, skip: bool) -> Sequence[Item]:
        return read_columns_apart(data, self.missing, skip=skip)

    def _n_terms(self) -> int:
        """The terms whose removal the test allows for: none, a constant, or also a line."""
        return N_TERMS.get(getattr(self, "trend", "c"), 1)

    def _to_allow_for(self, n_terms: int) -> dict[str, Any] | None:
        """The changes of parameters that give the test so many terms, if any do."""
        trend = "c" if n_terms == 1 else "ct"
        return (
            {"trend": trend} if hasattr(self, "trend") and trend in self._allowed["trend"] else None
        )

    @timed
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
        test, skips = _FITTING_TO_TEST.get()
        self._run_anew(X, FIT_ONLY, skip=test is self and skips)
        return self

    @timed
    @shared_docs
    def test(
        self,
        X: Any = None,
        *,
        alpha: float = 0.05,
        errors: str = "raise",
        keep_distribution: bool = True,
        as_given: bool = False,
    ) -> Any:
        """Run the test.

        Parameters
        ----------
        X : array-like, series or data frame, optional
            One series, one column for each series, or a long table, which is fitted first. By
            default the data that were fitted. In a pipeline, use `result_of`.
        $alpha $errors $keep_distribution $as_given

        Returns
        -------
        UnitRootResult or UnitRootResults
            The second, with one result for each series, if a test of one series gets several.
        """
        options = self._checked_options(alpha, errors, keep_distribution, as_given)
        data, outcomes = self._run(X, alpha, **options)
        return presented(outcomes, is_one=self._is_joint or data.flat)

    def _checked_options(
        self, alpha: float, errors: str = "raise", keep: bool = True, as_given: bool = False
    ) -> dict[str, Any]:
        """Check the parameters and the arguments of `test`. Returns those of a `Runner`."""
        check_choice("errors", errors, ("raise", "skip"))
        FLAG.check("keep_distribution", keep)
        FLAG.check("as_given", as_given)
        self._validate()
        notes, skip = self._check_alpha(alpha), errors == "skip"
        return {"skip": skip, "keep_distribution": keep, "as_given": as_given, "notes": notes}

    def _runner(self, alpha: float, **options: Any) -> Runner:
        if alpha == FIT_ONLY:
            return Runner(self._unfitted_copy(), skip=options["skip"])
        if self._stops_early():
            options.setdefault("stopping", Stopping.at(alpha))
        return Runner(self._unfitted_copy(), alpha, **options)

    def _run(
        self, X: Any, alpha: float, *, skip: bool, notes: Notes = (), **options: Any
    ) -> tuple[Data, list[Outcome]]:
        """Test X, or else the fitted data."""
        if X is not None:
            if not self._has_own_fit() or _FITTING_TO_TEST.get()[0] is self:
                return self._run_anew(X, alpha, skip=skip, notes=notes, **options)
            fitted = self._through_own_fit(X, skip=skip)
            return fitted._run(None, alpha, skip=skip, notes=notes, **options)
        self._check_testable()
        data, notes = self._training, notes + self._reading_notes
        runner = self._runner(alpha, skip=skip, notes=notes, **options)
        return data, runner.run_for_adjustment(self._fitted, self._start_bootstrap(), data.longest)

    def _has_own_fit(self) -> bool:
        """Whether a subclass has its own `fit`, in which it may prepare the data.

        One that has its own `test` too prepares them there, and must not have that done twice.
        """
        return type(self).fit is not HypothesisTest.fit and type(self).test is HypothesisTest.test

    def _through_own_fit(self, X: Any, *, skip: bool) -> "Self":
        """A fitted copy, which no other thread can fit again. This estimator gets its fit too."""
        private = self._fitted_copy()
        token = _FITTING_TO_TEST.set((private, skip))
        try:
            private.fit(*(X, None) if "y" in signature(private.fit).parameters else (X,))
        finally:
            _FITTING_TO_TEST.reset(token)
        with FIT_LOCK:
            self.__dict__.pop("feature_names_in_", None)
            self.__dict__.update(vars(private))
        return private

    def _run_anew(
        self, X: Any, alpha: float, *, skip: bool, notes: Notes = (), **options: Any
    ) -> tuple[Data, list[Outcome]]:
        """Fit X, and test it unless `alpha` is FIT_ONLY. A batch does both in one trip to a worker.

        Nothing is read back from the estimator, so two threads may share it.
        """
        with noting_warnings() as said:
            data = self._read_training(X)
            samples = self._read_samples(data, skip=skip)
        options |= {"skip": skip, "notes": (*notes, *said)}
        # The one fit of a joint test is kept even if its test then fails.
        first = FIT_ONLY if self._is_joint else alpha
        outcomes = self._run_on(samples, data.longest, first, **options)
        fitted = [Outcome(each.name, each.fit) if each.fit else each for each in outcomes]
        models = [outcome.fit.model for outcome in fitted if outcome.fit]
        is_alone = models and (self._is_joint or data.flat)
        self._remember(
            data,
            _fitted=fitted,
            _fitted_with=self._fit_parameters(),
            _skipped_in_fit=skip,
            _reading_notes=tuple(said),
            **models[0].attributes() if is_alone else gather_attributes(models),
        )
        if self._is_joint and alpha:
            outcomes = self._run_on(fitted, data.longest, alpha, **options)
        return data, outcomes

    def _run_on(
        self, samples: Sequence[Item], n_rows: int, alpha: float, *, skip: bool, **options: Any
    ) -> list[Outcome]:
        # A joint test may leave out some columns, but without its one sample it has no fit.
        runner = self._runner(alpha, skip=skip and not self._is_joint, **options)
        no_draws = Bootstrap.start(0, 0, self.n_jobs, verbose=self.verbose) if not alpha else None
        return runner.run_for_adjustment(samples, no_draws or self._start_bootstrap(), n_rows)

    def _stops_early(self) -> bool:
        return is_auto(getattr(self, "n_resamples", 0))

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
        """Fit the training data as they were fitted, whatever has been set since."""
        bare, data = self._unfitted_copy(**self._fitted_with), self._training
        skip = self._skipped_in_fit
        return bare._run_on(bare._read_samples(data, skip=skip), data.longest, FIT_ONLY, skip=skip)

    def _with_names(self, names: Sequence[Hashable]) -> "Self":
        """The same fit of a bare array, with these names for its columns if they can be given."""
        data, own = self._training, self._fitted_with
        names_columns = own.get("exog") is not None or hasattr(own.get("lags"), "keys")
        if names_columns or not isinstance(data, Columns) or data.labels or data.flat:
            return self
        if not len(names) == len(set(names)) == len(data.names):
            return self
        return self._fitted_copy(_training=replace(data, names=tuple(names)), _fitted=None)

    def _store_fit(self) -> State:
        return super()._store_fit() | {
            "parameters": self._fitted_with,
            "skip": self._skipped_in_fit,
            "warnings": [note.text for note in self._reading_notes],
        }

    def _load_fit(self, plain: State) -> State:
        """Pickles up to 0.4.0 do not say whether they skipped, so they may."""
        return super()._load_fit(plain) | {
            "_fitted_with": self._fit_parameters() | plain["parameters"],
            "_skipped_in_fit": plain.get("skip", True),
            "_reading_notes": tuple(map(already_said, plain.get("warnings", ()))),
        }

    def _fit_parameters(self) -> dict[str, Any]:
        own = self._parameters().items()
        return {name: _kept_apart(value) for name, value in own if name not in RUN_PARAMETERS}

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
        self._warn_of_prepared_data()
        return self._start_bootstrap()

    def _warn_of_prepared_data(self) -> None:
        """For the methods that keep the fitted trend, whatever was taken out of the data."""
        samples = [each.fit.sample for each in self._fitted if each.fit]
        lacking = [(each, lacking_terms(each, self._n_terms())) for each in samples]
        warn_of_notes(
            (None if self._is_joint else sample.name, (cautions.prepared_data(n_terms, None),))
            for sample, n_terms in lacking
            if n_terms
        )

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
            if not (name in self._test_parameters or np.array_equal(fitted, getattr(self, name))):
                raise ValueError(f"{name} has changed since fit; fit the model again.")

    def _check_alpha(self, alpha: float, *, in_stages: bool = True) -> Notes:
        """Warn of a level that the replicates cannot reach, and return that warning as a note.

        `in_stages` is false for work that draws a fixed number even under "auto".
        """
        check_probability("alpha", alpha)
        count, sides = self._n_replicates(), self._question().sides
        if in_stages and self._stops_early():
            count = Stopping.at(alpha).most
        return too_few_replicates(count, alpha, sides) if count else ()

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

    @timed
    def _test_selected(self, series: Hashable, alpha: float) -> UnitRootResult:
        """Test one fitted series, for a picture that is drawn from its result."""
        self._check_testable()
        self._check_alpha(alpha)
        fit = self._select(series)
        return only_result(self._run_on([Outcome(fit.sample.name, fit)], 1, alpha, skip=False))


# Other names for the base class, which say what its samples are.
SeriesTest: TypeAlias = HypothesisTest[Series, Fit[ModelT]]
GroupTest: TypeAlias = HypothesisTest[Group, GroupFit[ModelT]]


def _kept_apart(value: Any) -> Any:
    """A copy of a parameter that the caller could change in place."""
    return value if value is None or isinstance(value, str | int) else copy(value)


def too_few_replicates(count: int, alpha: float, sides: int = 1) -> Notes:
    if sides / (count + 1) <= alpha:
        return ()
    needed = math.ceil(sides / alpha) - 1
    remedy = (
        f"Use at least {needed}."
        if needed <= limits.MAX_RESAMPLES
        else f"Nor can the limit of {limits.MAX_RESAMPLES:,}: use a larger alpha."
    )
    text = f"n_resamples={count} is too small for alpha={alpha:g}: the test can never reject."
    warn(text := f"{text} {remedy}")
    return (already_said(text),)


def presented(outcomes: Sequence[Outcome], *, is_one: bool) -> Any:
    """What a call returns, once its notes have been warned of."""
    warn_of_outcomes(outcomes)
    return only_result(outcomes) if is_one else all_results(outcomes)


def only_result(outcomes: Sequence[Outcome]) -> UnitRootResult:
    (outcome,) = outcomes
    if not outcome.results:
        raise ValueError(str(outcome.refusal))
    return outcome.results[0]


def all_results(outcomes: Sequence[Outcome]) -> UnitRootResults:
    skipped = {each.name: str(each.refusal) for each in outcomes if each.refusal}
    return UnitRootResults([each.results[0] for each in outcomes if each.results], skipped)
