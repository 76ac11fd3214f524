"""Turning evidence into a result, at a chosen level.

The builder adds what the evidence does not know: the verdict, the notes that go with it, and the
settings. A test with more to show subclasses `DetailedEvidence`, whose `extend` makes its own kind
of result.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from ..._core.types import Floats
from ..._data.parameters import is_integer
from ..._data.problems import Notes
from ..._engine.driver import is_auto
from ..._engine.inference import Evidence
from ..._engine.stopping import LAST_STAGE
from ..._reporting.question import Question
from ..._reporting.result import UnitRootResult
from .checks import doubts_of_stationarity
from .fit import AnyFit, GroupFit

_UNSHOWN_PARAMETERS = ("random_state", "n_jobs", "verbose", "missing")


@dataclass
class DetailedEvidence(Evidence, ABC):
    """The evidence of a test that has more to show. A subclass holds that as fields."""

    @abstractmethod
    def extend(self, result: UnitRootResult) -> UnitRootResult:
        """The test's own kind of result, from the fields that all results have."""


class ResultBuilder:
    """Builds the results of one call, from what they share."""

    def __init__(
        self,
        test: str,
        parameters: dict[str, Any],
        question: Question,
        alpha: float,
        *,
        keep_distribution: bool,
    ) -> None:
        self.alpha, self.keep_distribution = float(alpha), keep_distribution
        self.said: Notes = ()  # the warnings that the call gave before it had any result
        self._test, self._question = test, question
        self._parameters = {k: v for k, v in parameters.items() if k not in _UNSHOWN_PARAMETERS}
        if is_integer(seed := parameters["random_state"]):
            self._parameters["random_state"] = int(seed)
        self._settings = _without_none(self._parameters)

    def build(self, fit: AnyFit, evidence: Evidence) -> tuple[UnitRootResult, Notes]:
        """The result, and its notes with their kinds."""
        model, question = fit.model, self._question
        pvalue, critical_values = evidence.pvalue, evidence.critical_values(self.alpha)
        replicates, rejects = evidence.reference, pvalue <= self.alpha
        notes = self.said + fit.all_notes + evidence.notes_at(self.alpha, rejects=rejects)
        # An adjustment for many tests can turn a rejection of stationarity into a finding of it.
        may_be_stationary = question.wording.stationary_under == "null"
        is_implied = question.wording.implies_stationarity(rejects=rejects)
        explodes = (is_implied or may_be_stationary) and not model.is_stationary()
        stationary = is_implied and not explodes
        if stationary and rejects:
            notes += doubts_of_stationarity(fit, question.stationary_about)
        period, settings = fit.period, self._settings.copy()
        if evidence.settings or period is not self._parameters.get("period"):
            settings = _without_none(self._parameters | {"period": period} | evidence.settings)
        refusals = fit.sample.refusals.values() if isinstance(fit, GroupFit) else ()
        result = UnitRootResult._of(
            test=self._test,
            name=fit.sample.name,
            statistic=float(evidence.statistic),
            pvalue=pvalue,
            alpha=self.alpha,
            mean_reverting=bool(stationary),
            tail=evidence.tail,
            critical_values=critical_values,
            null_distribution=self._kept(replicates),
            n_resamples=None if isinstance(replicates, str) else len(replicates),
            lags=model.lags,
            nobs=model.nobs,
            null_hypothesis=question.null,
            alternative_hypothesis=question.alternative,
            settings=settings,
            n_redraws=evidence.n_redraws,
            notes=tuple(note.text for note in notes) if notes else (),
            period=period,
            skipped={each.name: str(each) for each in refusals} if refusals else None,
            asymptotic_pvalue=evidence.asymptotic_pvalue,
            _asymptotic_size=evidence.asymptotic_size(self.alpha),
            _wording=question.wording,
            _explodes=explodes,
        )
        return evidence.extend(result) if isinstance(evidence, DetailedEvidence) else result, notes

    def _kept(self, replicates: Floats | str) -> Floats | None:
        if isinstance(replicates, str) or not self.keep_distribution:
            return None
        if len(replicates) > LAST_STAGE and is_auto(self._parameters["n_resamples"]):
            return replicates[:LAST_STAGE].copy()  # there may be millions
        return replicates


def _without_none(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}
