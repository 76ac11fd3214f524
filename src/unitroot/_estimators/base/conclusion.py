"""Turning evidence into results."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._data.parameters import is_integer
from ..._data.problems import Note, Notes
from ..._engine.inference import Evidence
from ..._reporting.question import Question
from ..._reporting.result import UnitRootResult

_UNSHOWN_PARAMETERS = ("random_state", "n_jobs", "verbose", "missing")


class Judge:
    """What all the results of one call share, worked out once."""

    def __init__(
        self, test: str, parameters: dict[str, Any], question: Question, alpha: float, keep: bool
    ) -> None:
        self._wording, self._alpha, self._keep = question.wording, alpha, keep
        self._parameters = {k: v for k, v in parameters.items() if k not in _UNSHOWN_PARAMETERS}
        if is_integer(seed := parameters["random_state"]):
            self._parameters["random_state"] = int(seed)
        self._shared: dict[str, Any] = {
            "test": test,
            "alpha": float(alpha),
            "null_hypothesis": question.null,
            "alternative_hypothesis": question.alternative,
            "_wording": question.wording,
        }

    def conclude(
        self, evidence: Evidence, reverts: Callable[[], bool], **fields: Any
    ) -> tuple[UnitRootResult, Notes]:
        """The result and its notes. `reverts` is asked only if the verdict points that way."""
        pvalue, critical_values = evidence.decide(self._alpha)
        replicates, rejects = evidence.reference, pvalue <= self._alpha
        notes = evidence.notes + (evidence.doubts() if rejects else ())
        settings = self._parameters | evidence.settings
        keep = self._keep and not isinstance(replicates, str)
        fields["mean_reverting"] = self._wording.points_to_reversion(rejects) and bool(reverts())
        result = UnitRootResult(
            statistic=float(evidence.statistic),
            pvalue=pvalue,
            tail=evidence.tail,
            critical_values=critical_values,
            null_distribution=np.asarray(replicates) if keep else None,
            settings={name: value for name, value in settings.items() if value is not None},
            n_redraws=evidence.n_redraws,
            notes=tuple(map(str, notes)),
            **self._shared | fields | evidence.details,
        )
        return result, notes


def with_note(result: UnitRootResult, notes: Notes, note: Note) -> tuple[UnitRootResult, Notes]:
    """A conclusion with one more note, in both of its parts."""
    return replace(result, notes=(*result.notes, str(note))), (*notes, note)
