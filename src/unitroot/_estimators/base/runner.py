"""The one path from samples to results, with its skipping, batches, checks and warnings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from ..._data.problems import (
    list_names,
    warn,
    warn_of_notes,
)
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._engine.memory import check_memory
from ..._engine.scheduling import map_samples
from ..._engine.stopping import Stopping
from ..._models.spikes import hangs_on_spikes
from ..._reporting.result import sides_of
from .fit import AnyFit, GroupFit, Outcome
from .results import ResultBuilder
from .samples import Group, Refusal, Sample, attempt

Found = TypeVar("Found")
# The evidence by statistic. Only a panel's `test_all` has several, from the same draws.
Evaluate = Callable[[Any, Bootstrap], Mapping[str, Evidence]]
# A sample to fit, the outcome of an earlier fit, or a column that could not be read.
Item = Sample | Outcome | Refusal

_BYTES_PER_RESULT = 1000  # at least, without its null distribution


@dataclass(frozen=True)
class Runner:
    """Fits and tests batches of samples, and gives an outcome for each sample and statistic.

    A whole batch takes each step before any sample takes the next. The interpreter then finds that
    step's code in the processor's caches, from which a kernel would have driven it. A runner is
    sent to workers, so its functions must be those of an estimator without data.
    """

    fit_sample: Callable[[Any], AnyFit]
    evaluate: Evaluate
    builder: ResultBuilder | None = None  # None to fit alone
    skip: bool = False
    stopping: Stopping | None = None  # None to draw every replicate
    keep_fits: bool = True

    def run(
        self, items: Sequence[Item], bootstrap: Bootstrap, n_jobs: int | None, n_rows: int
    ) -> list[Outcome]:
        if self.builder is not None:
            n_drawn = self.stopping.fewest if self.stopping else bootstrap.n_resamples
            _check_room(len(items), n_drawn if self.builder.keep_distribution else 0)
        stops_early = self.stopping is not None
        return map_samples(
            self._run_batch, items, bootstrap, n_jobs, n_rows, stops_early=stops_early
        )

    def run_for_adjustment(
        self, items: Sequence[Item], bootstrap: Bootstrap, n_jobs: int | None, n_rows: int
    ) -> list[Outcome]:
        """As `run`, but small p-values go on until they can be adjusted for their number."""
        outcomes = self.run(items, bootstrap, n_jobs, n_rows)
        results = {at: each.result for at, each in enumerate(outcomes) if each.result is not None}
        if self.stopping is None or self.builder is None or len(items) == 1 or not results:
            return outcomes
        sides = sides_of(next(iter(results.values())))
        counts = {at: result.n_resamples or 0 for at, result in results.items()}
        beyond = {at: round(results[at].pvalue / sides * (n + 1)) - 1 for at, n in counts.items()}
        finer = self.stopping.for_adjustment(len(results), list(beyond.values()).count(0), sides)
        rough = [
            at
            for at, result in results.items()
            if result.reject and not finer.is_resolved(beyond[at], counts[at])
        ]
        if rough:
            again = [outcomes[at] if self.keep_fits else items[at] for at in rough]
            found = replace(self, stopping=finer).run(again, bootstrap, n_jobs, n_rows)
            for at, outcome in zip(rough, found, strict=True):
                outcomes[at] = outcome
        return outcomes

    def _run_batch(self, bootstrap: Bootstrap, batch: Sequence[Item]) -> list[Outcome]:
        fitted = [self._fit(item) for item in batch]
        if (builder := self.builder) is None:
            return fitted
        evaluate = partial(self._evaluate, bootstrap=bootstrap)
        evidence = [
            self._attempt(partial(evaluate, each.fit), each.fit.sample) if each.fit else None
            for each in fitted
        ]
        outcomes = []
        for each, found in zip(fitted, evidence, strict=True):
            if each.fit is None or found is None:
                outcomes.append(each)
            elif isinstance(found, Refusal):
                outcomes.append(replace(each, refusal=found))
            else:
                conclude = partial(self._conclude, builder, each.fit, found, bootstrap)
                done = self._attempt(conclude, each.fit.sample)
                outcomes += [replace(each, refusal=done)] if isinstance(done, Refusal) else done
        return outcomes if self.keep_fits else [replace(each, fit=None) for each in outcomes]

    def _attempt(self, work: Callable[[], Found], sample: Sample) -> Found | Refusal:
        subject = sample.subject if isinstance(sample, Group) else ""
        return attempt(work, sample.name, skip=self.skip, subject=subject)

    def _fit(self, item: Item) -> Outcome:
        if isinstance(item, Outcome):
            return item
        found: AnyFit | Refusal
        found = (
            item
            if isinstance(item, Refusal)
            else self._attempt(partial(self.fit_sample, item), item)
        )
        if isinstance(found, Refusal):
            return Outcome(item.name, refusal=found)
        return Outcome(item.name, found)

    def _evaluate(self, fit: AnyFit, bootstrap: Bootstrap) -> Mapping[str, Evidence]:
        if self.stopping is None:
            return self.evaluate(fit, bootstrap)
        return self.stopping.evaluate(partial(self.evaluate, fit), bootstrap)

    def _conclude(
        self,
        builder: ResultBuilder,
        fit: AnyFit,
        evidence: Mapping[str, Evidence],
        bootstrap: Bootstrap,
    ) -> list[Outcome]:
        """Build each result, and test again without any spikes if it claims something."""
        built = {statistic: builder.build(fit, each) for statistic, each in evidence.items()}
        claims = [name for name, (r, _) in built.items() if r.reject or r.mean_reverting]
        if claims and (mended := fit.without_spikes()):
            again = self._retest(mended[0], bootstrap)
            doubt = hangs_on_spikes(mended[1])
            for name in claims:
                result, notes = built[name]
                if name in again and (again[name].pvalue <= builder.alpha) != result.reject:
                    built[name] = (
                        replace(result, notes=(*result.notes, doubt.text)),
                        (*notes, doubt),
                    )
        return [Outcome(fit.sample.name, fit, result, notes) for result, notes in built.values()]

    def _retest(self, sample: Sample, bootstrap: Bootstrap) -> Mapping[str, Evidence]:
        """Only its verdict is wanted, however small its p-value."""
        runner = replace(self, stopping=self.stopping and replace(self.stopping, resolution=0))
        try:
            return runner._evaluate(self.fit_sample(sample), replace(bootstrap, verbose=False))
        except ValueError:
            return {}  # the spikes are all that moves


def _check_room(n_results: int, n_kept: int) -> None:
    what, least = f"{n_results:,} results", n_results * _BYTES_PER_RESULT
    check_memory(least, what, "Test fewer series in one call.")
    check_memory(
        least + 8 * n_results * n_kept,
        f"{what} with {n_kept:,} resamples each",
        "Set keep_distribution=False, or lower n_resamples.",
    )


def warn_of_members(fit: GroupFit[Any]) -> None:
    warn_of_notes(fit.member_notes)
    if refusals := list(fit.sample.refusals.values()):
        names = list_names([refusal.name for refusal in refusals])
        warn(f"The {fit.sample.noun} {names} were skipped. {refusals[0]}")


def warn_of_outcomes(outcomes: Sequence[Outcome]) -> None:
    """Warn of the notes of one call's results, each kind once."""
    group = outcomes[0].fit if outcomes else None
    if isinstance(group, GroupFit):  # then all outcomes are of that one sample
        warn_of_members(group)
        warn_of_notes((None, outcome.notes) for outcome in outcomes)
    else:
        warn_of_notes((outcome.name, outcome.notes) for outcome in outcomes)
