"""From the replicates' paths to critical values by date, and from those to episodes.

This is the date-stamping of Phillips, Shi and Yu (2015). An episode is a run of at least log n
dates on which the sample's path lies above its critical value, and is listed only if the overall
test rejects.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats, Integers
from ..._data.problems import Notes
from ..._engine.inference import Evidence, level_name, upper_critical_values
from ..._engine.stopping import STAGE_FOR_TABLES
from ..._reporting.detailed_results import BubbleResult, common_fields
from ..._reporting.plots import Picture
from ..._reporting.result import UnitRootResult
from ..._reporting.table import Table
from ..base.fit import Fit
from . import doubts
from .model import BubbleModel


@dataclass(kw_only=True)
class BubbleEvidence(Evidence):
    fit: Fit[BubbleModel]
    path: Floats  # from the first date on, the largest t ratio of the windows that end there
    marks: Integers  # the dates at which the replicates' paths were kept
    null_paths: Floats  # a row for each replicate

    def _critical_values(self, alpha: float) -> Floats:
        model, marked = self.fit.model, upper_critical_values(self.null_paths, alpha)
        if len(marked) == len(self.path):
            return marked
        return np.interp(np.arange(model.first_date, len(model.levels)), self.marks, marked)

    def _is_explosive(self, critical: Floats) -> NDArray[np.bool_]:
        return np.append(np.zeros(self.fit.model.first_date, bool), self.path > critical)

    def is_settled(self, alpha: float) -> bool:
        """A rejection's episodes also need each date's critical value to be fairly sure."""
        is_datable = self.pvalue > alpha or len(self.reference) >= STAGE_FOR_TABLES
        return is_datable and super().is_settled(alpha)

    def rival_causes(self, alpha: float) -> Notes:
        """The warnings about what else could explain a rejection."""
        model = self.fit.model
        peak = model.first_date + int(self.path.argmax())
        notes = doubts.change_of_drift(model.levels, peak, self.fit.series.place)
        if model.lags:
            return notes
        runs = _long_runs(self._is_explosive(self._critical_values(alpha)))
        stretches = zip((first for first, _ in runs), self._peaks(runs), strict=True)
        return notes + doubts.autocorrelation(model.levels, stretches)

    def _peaks(self, runs: list[list[int]]) -> list[int]:
        start = self.fit.model.first_date
        return [
            first + int(self.path[first - start : stop - start].argmax()) for first, stop in runs
        ]

    def extend(self, result: UnitRootResult) -> BubbleResult:
        series, critical = self.fit.series, self._critical_values(result.alpha)
        runs = _long_runs(self._is_explosive(critical) & result.reject)
        path = {
            "date": series.labels(self.fit.model.first_date),
            "statistic": self.path,
            "critical_value": critical,
        }
        return BubbleResult(
            **common_fields(result),
            episodes=self._episodes(runs),
            path=Table(path, f"The statistic and its {level_name(result.alpha)} critical value"),
            _picture=Picture(series, spans=tuple((first, stop - 1) for first, stop in runs)),
        )

    def _episodes(self, runs: list[list[int]]) -> Table:
        model, label = self.fit.model, self.fit.series.label
        peaks = self._peaks(runs)
        columns = {
            "start": [label(first) for first, _ in runs],
            "peak": [label(peak) for peak in peaks],
            "end": [label(stop - 1) for _, stop in runs],
            "rows": np.array([stop - first for first, stop in runs], int),
            "statistic": self.path[np.array(peaks, int) - model.first_date],
            "direction": [model.direction(model.levels, at) for at in peaks],
            "ongoing": np.array([stop == len(model.levels) for _, stop in runs], bool),
        }
        return Table(columns, "Explosive episodes")


def _long_runs(explosive: NDArray[np.bool_]) -> list[list[int]]:
    """The start and the stop of each run of at least log n explosive dates."""
    runs = np.flatnonzero(np.diff(explosive, prepend=False, append=False)).reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= math.log(len(explosive))].tolist()
