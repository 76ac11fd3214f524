"""Taking a batch of columns through the steps of a test."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from ..._data.patterns import check_random
from ..._data.problems import Note, UnusableSeriesError, describe
from ..._data.series import Series
from ..._engine.driver import Bootstrap
from ..._engine.inference import PILOT_RESAMPLES, Evidence
from ..._models.spikes import hangs_on_spikes, without_spikes
from ..._reporting.result import UnitRootResult
from .conclusion import Judge, with_note
from .fit import Fit, Outcome


class Steps(Protocol):
    """What a `ColumnwiseTest` does to one series."""

    def _fit_series(self, series: Series) -> Fit[Any]: ...

    def _weigh(self, fit: Fit[Any], bootstrap: Bootstrap) -> Evidence: ...

    def _complete(self, fit: Fit[Any], evidence: Evidence, alpha: float) -> Evidence: ...

    def _judge(self, alpha: float, keep: bool) -> Judge: ...


def refuse(name: Hashable, error: Exception, skip: bool, fit: Fit[Any] | None = None) -> Outcome:
    if not skip:
        raise ValueError(f"{describe(name)} {error}") from None
    return Outcome(name, fit, reason=str(error))


@dataclass(frozen=True)
class Task:
    """It holds no data, so it travels light.

    The whole batch takes each step before any column takes the next. The interpreter then finds
    that step's code in the processor's caches, from which a kernel would have driven it.
    """

    steps: Steps
    skip: bool
    alpha: float | None = None  # None to fit alone
    keep: bool = False
    verdict_only: bool = False

    def __call__(self, bootstrap: Bootstrap, batch: Sequence[Series | Outcome]) -> list[Outcome]:
        outcomes = [item if isinstance(item, Outcome) else self._try_to_fit(item) for item in batch]
        if self.alpha is None:
            return outcomes
        weighed = []
        for at, outcome in enumerate(outcomes):
            if fit := outcome.fit:
                try:
                    weighed.append((at, fit, self._gather(fit, bootstrap, self.alpha)))
                except UnusableSeriesError as error:
                    outcomes[at] = refuse(outcome.name, error, self.skip, fit)
        judge = self.steps._judge(self.alpha, self.keep)
        for at, fit, evidence in weighed:
            try:
                outcomes[at] = self._conclude(judge, fit, evidence, bootstrap)
            except UnusableSeriesError as error:
                outcomes[at] = refuse(fit.series.name, error, self.skip, fit)
        return outcomes

    def _fit(self, series: Series) -> Fit[Any]:
        check_random(series.values)
        return self.steps._fit_series(series)

    def _try_to_fit(self, series: Series) -> Outcome:
        try:
            return Outcome(series.name, self._fit(series))
        except UnusableSeriesError as error:
            return refuse(series.name, error, self.skip)

    def _weigh(self, fit: Fit[Any], bootstrap: Bootstrap, alpha: float) -> Evidence:
        if self.verdict_only and bootstrap.n_resamples > 2 * PILOT_RESAMPLES:
            pilot = self.steps._weigh(fit, replace(bootstrap, n_resamples=PILOT_RESAMPLES))
            if pilot.is_settled(alpha):
                return pilot
        return self.steps._weigh(fit, bootstrap)

    def _gather(self, fit: Fit[Any], bootstrap: Bootstrap, alpha: float) -> Evidence:
        evidence = self._weigh(fit, bootstrap, alpha)
        if notes := fit.series.notes + fit.notes:
            evidence = replace(evidence, notes=notes + evidence.notes)
        return self.steps._complete(fit, evidence, alpha)

    def _conclude(
        self, judge: Judge, fit: Fit[Any], evidence: Evidence, bootstrap: Bootstrap
    ) -> Outcome:
        name, model = fit.series.name, fit.model
        result, notes = judge.conclude(
            evidence, model.reverts, name=name, lags=model.lags, nobs=model.nobs
        )
        if result.reject or result.mean_reverting:
            doubt = self._doubt_of_spikes(fit, result, bootstrap)
            if doubt is not None:
                result, notes = with_note(result, notes, doubt)
        return Outcome(name, fit, result, notes)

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
