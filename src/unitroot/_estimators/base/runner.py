"""The one path from a sample to its result. `Runner._run_batch` has its steps, in their order.

    fit -> suit the test to the data -> plan -> draw -> notes -> test again without spikes -> result

A sample that fails at any step is skipped or raises, as the user asked.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ..._budget.clock import Work
from ..._budget.memory import check_memory
from ..._core.types import Floats
from ..._data.arranging.series import Series
from ..._data.parameters import is_integer
from ..._data.problems import Notes, UnusableSeriesError, warn_of_notes
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._engine.scheduling import map_samples
from ..._engine.stopping import LAST_STAGE, Stopping
from ..._models.description.odds import stationarity_odds
from ..._models.description.preparation import terms_taken_out
from ..._models.description.smoothness import is_interpolated
from ..._models.description.spikes import hangs_on_spikes, may_be_the_cause
from ..._reporting import cautions
from ..._reporting.question import Question
from ..._reporting.result import UnitRootResult, sides_of
from .fit import AnyFit, Fit, GroupFit, Outcome
from .samples import Group, Refusal, Sample, refuse

if TYPE_CHECKING:
    from .hypothesis import HypothesisTest

# A sample to fit, the outcome of an earlier fit, or a column that could not be read.
Item = Sample | Outcome | Refusal

_BYTES_PER_RESULT = 1000  # at least, without its null distribution
FIT_ONLY = 0.0  # in place of a level, for a call that tests nothing
_UNSHOWN_PARAMETERS = ("random_state", "n_jobs", "verbose", "missing")


@dataclass
class Runner:
    """Fits and tests the samples of one call. It is sent to workers, so its test has no data."""

    test: "HypothesisTest[Any, Any]"
    alpha: float = FIT_ONLY
    skip: bool = False
    stopping: Stopping | None = None  # None to draw every replicate
    keep_distribution: bool = False
    keep_fits: bool = True
    as_given: bool = False  # whether centred or detrended data keep the test's own trend
    notes: Notes = ()  # for every result
    # For a method that asks another question of the fit than `test` does.
    question: Question | None = None
    plan: Callable[[Any, Any, Bootstrap], Plan] | None = None  # of the test, a fit and the draws

    def __post_init__(self) -> None:
        """Work out once what all results share."""
        if not self.alpha:
            return
        given, self._question = self.test._parameters(), self.question or self.test._question()
        self._parameters = {k: v for k, v in given.items() if k not in _UNSHOWN_PARAMETERS}
        if is_integer(given["random_state"]):
            self._parameters["random_state"] = int(given["random_state"])
        self._period, self._settings = given.get("period"), _without_none(self._parameters)
        self._plan, self._n_terms = self.plan or type(self.test)._plan, self.test._n_terms()
        self._suited: dict[int, Runner] = {}
        self._fields = {
            "test": type(self.test).__name__,
            "alpha": float(self.alpha),
            "null_hypothesis": self._question.null,
            "alternative_hypothesis": self._question.alternative,
            "_wording": self._question.wording,
        }

    def run(self, items: Sequence[Item], bootstrap: Bootstrap, n_rows: int) -> list[Outcome]:
        if self.alpha:
            n_drawn = self.stopping.fewest if self.stopping else bootstrap.n_resamples
            _check_room(len(items), n_drawn if self.keep_distribution else 0)
        stops_early = self.stopping is not None
        try:
            return map_samples(self._run_batch, items, bootstrap, n_rows, stops_early=stops_early)
        except MemoryError as error:
            raise MemoryError(
                f"This process has too little memory for {n_rows:,} observations with these "
                f"settings ({error}). Use fewer observations, series or lags."
            ) from None

    def run_for_adjustment(
        self, items: Sequence[Item], bootstrap: Bootstrap, n_rows: int
    ) -> list[Outcome]:
        """As `run`, but small p-values go on until they can be adjusted for their number."""
        outcomes = self.run(items, bootstrap, n_rows)
        if self.stopping is None or len(items) == 1:
            return outcomes
        results = {at: each.results[0] for at, each in enumerate(outcomes) if each.results}
        rejections = {at: each for at, each in results.items() if each.pvalue <= self.alpha}
        if not rejections:
            return outcomes
        sides = sides_of(next(iter(results.values())))
        counts = {at: result.n_resamples or 0 for at, result in rejections.items()}
        beyond = {at: round(results[at].pvalue / sides * (n + 1)) - 1 for at, n in counts.items()}
        finer = self.stopping.for_adjustment(len(results), list(beyond.values()).count(0), sides)
        if rough := [at for at in rejections if not finer.is_resolved(beyond[at], counts[at])]:
            again = [outcomes[at] if self.keep_fits else items[at] for at in rough]
            found = replace(self, stopping=finer).run(again, bootstrap, n_rows)
            for at, outcome in zip(rough, found, strict=True):
                outcomes[at] = outcome
        return outcomes

    def _run_batch(self, bootstrap: Bootstrap, batch: Sequence[Item]) -> list[Outcome]:
        """The whole batch takes each step before any sample takes the next.

        The interpreter then finds that step's code in the processor's caches, from which a kernel
        would have driven it.
        """
        outcomes, drawn = list(map(self._fit, batch)), []
        with Work(len(outcomes)) as work:
            for outcome in outcomes if self.alpha else ():
                if outcome.fit is not None:
                    runner, fit = self._suited_to(outcome.fit)
                    try:
                        plan = runner._plan(runner.test, fit, bootstrap)
                        found = bootstrap.carry_out(plan, self.stopping)
                        drawn += [(outcome, runner, fit, plan, found)]
                    except UnusableSeriesError as error:
                        outcome.refusal = self._refusal(fit.sample, _naming_spikes(error, fit))
                work.done += 1
        for outcome, runner, fit, plan, found in drawn:
            try:
                runner._conclude(outcome, fit, plan, found, bootstrap)
            except UnusableSeriesError as error:
                outcome.refusal, outcome.results = self._refusal(fit.sample, error), ()
        for outcome in () if self.keep_fits else outcomes:
            outcome.fit = None
        return outcomes

    def _refusal(self, sample: Sample, error: UnusableSeriesError) -> Refusal:
        subject = sample.subject if isinstance(sample, Group) else ""
        return refuse(error, sample.name, skip=self.skip, subject=subject)

    def _fit(self, item: Item) -> Outcome:
        if isinstance(item, Sample):
            try:
                return Outcome(item.name, self.test._fit_sample(item))
            except UnusableSeriesError as error:
                item = self._refusal(item, error)
        if isinstance(item, Refusal):
            return Outcome(item.name, refusal=item)
        return Outcome(item.name, item.fit, item.refusal if item.fit is None else None)

    def _suited_to(self, fit: AnyFit) -> tuple["Runner", AnyFit]:
        """A runner and a fit that allow for any centring or detrending that the data show."""
        if not (n_terms := lacking_terms(fit.sample, self._n_terms)):
            return self, fit
        if not self.as_given and (changes := self.test._to_allow_for(n_terms)):
            if n_terms not in self._suited:
                notes = (*self.notes, cautions.prepared_data(n_terms, changes))
                test = self.test._unfitted_copy(**changes)
                self._suited[n_terms] = replace(self, test=test, notes=notes)
            runner = self._suited[n_terms]
            with suppress(ValueError):  # it may have too few observations for one more term
                return runner, runner.test._fit_sample(fit.sample)
        return replace(self, notes=(*self.notes, cautions.prepared_data(n_terms, None))), fit

    def _conclude(
        self,
        outcome: Outcome,
        fit: AnyFit,
        plan: Plan,
        found: tuple[Evidence, ...],
        bootstrap: Bootstrap,
    ) -> None:
        """Give the outcome a result for each statistic. One that claims something is checked."""
        alpha, null_is_stationary = self.alpha, self._question.wording.stationary_under == "null"
        retested: tuple[tuple[Evidence, ...], str] | None = None
        for at, evidence in enumerate(found):
            rejects, notes = evidence.pvalue <= alpha, self.notes + fit.all_notes
            if plan.notes is not None:
                notes += plan.notes(evidence, alpha)
            is_implied = self._question.wording.implies_stationarity(rejects=rejects)
            # An adjustment for many tests may yet turn a rejection of stationarity around.
            explodes = (is_implied or null_is_stationary) and not fit.model.is_stationary()
            is_stationary = is_implied and not explodes
            if is_stationary and rejects:
                notes += _doubts_of_stationarity(fit, self._question.stationary_about)
            if rejects or is_stationary or fit.spikes_can_hide:
                again, places = retested = retested or self._without_spikes(fit, bootstrap)
                if len(again) == len(found) and (what := evidence.change_in(again[at], alpha)):
                    notes += (hangs_on_spikes(what, places),)
            result = self._result(
                fit, evidence, notes, is_stationary=is_stationary, explodes=explodes
            )
            outcome.results, outcome.notes = (*outcome.results, result), outcome.notes + notes

    def _without_spikes(
        self, fit: AnyFit, bootstrap: Bootstrap
    ) -> tuple[tuple[Evidence, ...], str]:
        """The evidence once any spikes are mended, and their places. Only its verdict is wanted."""
        if mended := fit.without_spikes():
            stopping, quiet = (
                self.stopping and replace(self.stopping, resolution=0),
                bootstrap.quietly(),
            )
            with suppress(ValueError), Work(is_rare=True):  # the spikes may be all that moves
                plan = self._plan(self.test, self.test._fit_sample(mended[0]), quiet)
                return quiet.carry_out(plan, stopping), mended[1]
        return (), ""

    def _result(
        self, fit: AnyFit, evidence: Evidence, notes: Notes, *, is_stationary: bool, explodes: bool
    ) -> UnitRootResult:
        model, sample, period = fit.model, fit.sample, fit.period
        settings = {**self._settings}
        if evidence.settings or period is not self._period:
            settings = _without_none(
                self._parameters | {"period": period} | (evidence.settings or {})
            )
        fields = {
            **self._fields,
            "name": sample.name,
            "statistic": float(evidence.statistic),
            "pvalue": evidence.pvalue,
            "mean_reverting": bool(is_stationary),
            "tail": evidence.tail,
            "critical_values": evidence.critical_values(self.alpha),
            "null_distribution": self._kept(evidence) if self.keep_distribution else None,
            "n_resamples": evidence.n_resamples or None,
            "n_redraws": evidence.n_redraws,
            "lags": model.lags,
            "nobs": model.nobs,
            "settings": settings,
            "notes": tuple(note.text for note in notes) if notes else (),
            "period": period,
            "_explodes": explodes,
        }
        if evidence.law is not None or not evidence.n_resamples:
            fields["asymptotic_pvalue"] = evidence.asymptotic_pvalue
            fields["_asymptotic_size"] = evidence.asymptotic_size(self.alpha)
        if isinstance(sample, Group) and sample.refusals:
            fields["skipped"] = {each.name: str(each) for each in sample.refusals.values()}
        return evidence.extend(UnitRootResult._of(fields))

    def _kept(self, evidence: Evidence) -> Floats | None:
        replicates: Any = evidence.reference
        if not evidence.n_resamples:
            return None
        if evidence.n_resamples > LAST_STAGE and self.test._stops_early():
            replicates = replicates[:LAST_STAGE].copy()  # there may be millions
        replicates.flags.writeable = False
        return replicates


def lacking_terms(sample: Sample, n_terms: int) -> int:
    """The terms that were taken out of half of the sample's series, if they exceed `n_terms`."""
    if n_terms > 1:
        return 0
    if isinstance(sample, Series):
        return terms_taken_out(sample, n_terms)
    each = sorted(terms_taken_out(series, n_terms) for series in sample.members.values())
    return each[len(each) // 2]


def _naming_spikes(error: UnusableSeriesError, fit: AnyFit) -> UnusableSeriesError:
    """One wild value can make a null model fail in any way, so the error names it."""
    mended = fit.without_spikes()
    return UnusableSeriesError(f"{error} {may_be_the_cause(mended[1])}") if mended else error


def _doubts_of_stationarity(fit: AnyFit, trend: str | None) -> Notes:
    """A rejection can come from interpolated data, or from a random walk hidden under noise.

    `trend` is that of the alternative, if the odds of stationarity apply to the test.
    """
    members = [fit.series] if isinstance(fit, Fit) else [*fit.sample.members.values()]
    notes: Notes = ()
    if 2 * sum(is_interpolated(series.values) for series in members) >= len(members):
        notes += (cautions.INTERPOLATED,)
    if trend is not None and isinstance(fit, Fit):
        odds = stationarity_odds(fit.adjusted, trend, fit.period, fit.series.periods)
        notes += cautions.faint_walk(odds)
    return notes


def _without_none(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def _check_room(n_results: int, n_kept: int) -> None:
    what, least = f"{n_results:,} results", n_results * _BYTES_PER_RESULT
    check_memory(least, what, "Test fewer series in one call.")
    check_memory(
        least + 8 * n_results * n_kept,
        f"{what} with {n_kept:,} resamples each",
        "Set keep_distribution=False, or lower n_resamples.",
    )


def warn_of_outcomes(outcomes: Sequence[Outcome]) -> None:
    """Warn of the notes of one call's results, each kind once."""
    # A call with one group has no other sample to tell it from, and its notes name its members.
    is_group = len(outcomes) == 1 and isinstance(outcomes[0].fit, GroupFit)
    warn_of_notes(
        [(None if is_group else each.name, each.notes) for each in outcomes if each.notes]
    )
