"""A fitted sample, and what became of it.

A *sample* is what one test is run on: a series, or a group of them. Fitting gives a `Fit` or a
`GroupFit`, which wraps the test's own model. An `Outcome` then holds that fit with its result, or
with the reason why the sample was skipped.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, Protocol, TypeVar

import numpy as np

from ..._core.types import Floats
from ..._data.arranging.series import Series
from ..._data.problems import Note, NoteKind, Notes, has_kind, list_names
from ..._models.description.adjustment import NO_ADJUSTMENT, Adjustment
from ..._models.description.spikes import without_spikes
from ..._reporting.result import UnitRootResult
from .samples import Group, Refusal

_MOST_NAMED_UNITS = 3


class Model(Protocol):
    """What a test estimates before anything is drawn, as plain data."""

    @property
    def lags(self) -> int | tuple[int, ...]: ...

    @property
    def nobs(self) -> int: ...

    def is_stationary(self) -> bool: ...

    def attributes(self) -> dict[str, Any]: ...


ModelT = TypeVar("ModelT", bound=Model)


@dataclass
class Fit(Generic[ModelT]):
    """The model of one series."""

    series: Series
    model: ModelT
    adjustment: Adjustment = NO_ADJUSTMENT
    notes: Notes = ()
    spikes_can_hide: ClassVar[bool] = False  # a finding, as well as make one

    def __post_init__(self) -> None:
        """What the runner reads of any fit."""
        self.sample, self.all_notes = self.series, self.series.notes + self.notes
        self.period = None if self.adjustment.pattern is None else len(self.adjustment.pattern)

    @property
    def adjusted(self) -> Floats:
        return self.adjustment.apply(self.series)

    def without_spikes(self) -> tuple[Series, str] | None:
        """The mended sample and the places of its spikes, if it has any."""
        if has_kind(self.notes, NoteKind.SEASON):
            return None  # the season's peaks would pass for spikes
        return without_spikes(self.series, self.adjusted)


@dataclass(frozen=True)
class GroupFit(Generic[ModelT]):
    """The model of several series together."""

    sample: Group
    model: ModelT
    adjustments: dict[int, Adjustment] | None = None  # by position, if the members have any
    notes: Notes = ()
    period: int | None = None
    spikes_can_hide: ClassVar[bool] = False

    @property
    def all_notes(self) -> Notes:
        if not (refusals := list(self.sample.refusals.values())):
            return self.notes
        names = list_names([refusal.name for refusal in refusals])
        text = f"The {self.sample.noun} {names} were skipped. {refusals[0]}"
        return (*self.notes, Note(text, NoteKind.SKIPPED))

    def without_spikes(self) -> tuple[Group, str] | None:
        members, places = dict(self.sample.members), []
        for position, series in self.sample.members.items():
            adjustment = self.adjustments[position] if self.adjustments else NO_ADJUSTMENT
            if found := without_spikes(series, adjustment.apply(series)):
                members[position] = found[0]
                places.append(f"{series.name!r} at {found[1]}")
        if not places:
            return None
        most = _MOST_NAMED_UNITS if self.sample.noun == "units" else len(places)
        named = "; ".join(places[:most])
        if len(places) > most:
            named += f" and {len(places) - most} more units"
        return replace(self.sample, members=members, skip=False, refusals={}), named


AnyFit = Fit[Any] | GroupFit[Any]


@dataclass
class Outcome:
    """One sample's fit, and its results or the reason why it has none."""

    name: Hashable
    fit: AnyFit | None = None
    refusal: Refusal | None = None
    results: tuple[UnitRootResult, ...] = ()  # only a panel's `test_all` has several
    notes: Notes = ()  # those of the results, with their kinds

    def with_notes(self, notes: Notes) -> "Outcome":
        """With more notes on each result."""
        if not notes:
            return self
        texts = tuple(note.text for note in notes)
        results = tuple(replace(each, notes=each.notes + texts) for each in self.results)
        return replace(self, results=results, notes=self.notes + notes)


def fits_by_column(outcomes: Iterable[Outcome]) -> dict[int, Fit[Any]]:
    """The fits of a test of one series at a time, by position in the table."""
    return {at: each.fit for at, each in enumerate(outcomes) if isinstance(each.fit, Fit)}


def gather_attributes(models: Iterable[Model]) -> dict[str, Any]:
    """The attributes of several series' models: numbers become arrays, and arrays lists."""
    each = [model.attributes() for model in models]
    if not each:
        return {}
    lists = {name: [attributes[name] for attributes in each] for name in each[0]}
    return {
        name: values if isinstance(values[0], np.ndarray) else np.array(values)
        for name, values in lists.items()
    }
