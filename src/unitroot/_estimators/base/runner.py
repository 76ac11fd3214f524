"""The one path from samples to results, with its skipping, batches, checks and warnings.

For each sample it fits, evaluates (in stages under "auto"), and builds the result. If that claims
something, the test is run again without any spikes, to see whether they made the verdict. A sample
that fails is skipped or raises, as the user asked.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from ..._budget.memory import check_memory
from ..._data.problems import (
    UnusableSeriesError,
    warn_of_notes,
)
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._engine.scheduling import map_samples
from ..._engine.stopping import Stopping
from ..._models.spikes import hangs_on_spikes
from ..._reporting.result import sides_of
from .fit import AnyFit, GroupFit, Outcome
from .results import ResultBuilder
from .samples import Group, Refusal, Sample, refuse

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
        try:
            return map_samples(
                self._run_batch, items, bootstrap, n_jobs, n_rows, stops_early=stops_early
            )
        except MemoryError as error:
            raise MemoryError(
                f"This process has too little memory for {n_rows:,} observations with these "
                f"settings ({error}). Use fewer observations, series or lags."
            ) from None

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
        if self.builder is None:
            return fitted
        evidence = [
            self._attempt(each.fit.sample, self._evaluate, each.fit, bootstrap) if each.fit else {}
            for each in fitted
        ]
        outcomes = []
        for each, found in zip(fitted, evidence, strict=True):
            done: list[Outcome] | Refusal = found if isinstance(found, Refusal) else [each]
            if each.fit is not None and not isinstance(found, Refusal):
                done = self._attempt(each.fit.sample, self._conclude, each.fit, found, bootstrap)
            if isinstance(done, Refusal):
                done = [Outcome(each.name, each.fit if self.keep_fits else None, refusal=done)]
            outcomes += done
        return outcomes

    def _attempt(
        self, sample: Sample, work: Callable[..., Found], *arguments: Any
    ) -> Found | Refusal:
        try:
            return work(*arguments)
        except UnusableSeriesError as error:
            subject = sample.subject if isinstance(sample, Group) else ""
            return refuse(error, sample.name, skip=self.skip, subject=subject)

    def _fit(self, item: Item) -> Outcome:
        if isinstance(item, Outcome):
            return item
        found = item if isinstance(item, Refusal) else self._attempt(item, self.fit_sample, item)
        if isinstance(found, Refusal):
            return Outcome(item.name, refusal=found)
        return Outcome(item.name, found)

    def _evaluate(self, fit: AnyFit, bootstrap: Bootstrap) -> Mapping[str, Evidence]:
        if self.stopping is None:
            return self.evaluate(fit, bootstrap)
        return self.stopping.evaluate(partial(self.evaluate, fit), bootstrap)

    def _conclude(
        self, fit: AnyFit, evidence: Mapping[str, Evidence], bootstrap: Bootstrap
    ) -> list[Outcome]:
        """Build each result, and test again without any spikes if it claims something."""
        assert self.builder is not None
        built, claims = {}, []
        for statistic, each in evidence.items():
            result, _ = built[statistic] = self.builder.build(fit, each)
            if result.reject or result.mean_reverting:
                claims.append(statistic)
        if claims and (mended := fit.without_spikes()):
            again = self._retest(mended[0], bootstrap)
            for name in claims:
                result, notes = built[name]
                if name in again and (what := evidence[name].change_in(again[name], result.alpha)):
                    doubt = hangs_on_spikes(what, mended[1])
                    built[name] = (
                        replace(result, notes=(*result.notes, doubt.text)),
                        (*notes, doubt),
                    )
        kept = fit if self.keep_fits else None
        return [Outcome(result.name, kept, result, notes) for result, notes in built.values()]

    def _retest(self, sample: Sample, bootstrap: Bootstrap) -> Mapping[str, Evidence]:
        """Only its verdict is wanted, however small its p-value."""
        runner = replace(self, stopping=self.stopping and replace(self.stopping, resolution=0))
        try:
            return runner._evaluate(
                self.fit_sample(sample), replace(bootstrap, verbose=False, n_pieces=1)
            )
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


def warn_of_outcomes(outcomes: Sequence[Outcome]) -> None:
    """Warn of the notes of one call's results, each kind once."""
    # The notes of a group name its members, and all outcomes are then of that one sample.
    is_group = bool(outcomes) and isinstance(outcomes[0].fit, GroupFit)
    warn_of_notes((None if is_group else each.name, each.notes) for each in outcomes)
