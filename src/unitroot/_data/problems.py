"""The library's warning, and the error that marks one series as unusable.

Deep code raises `UnusableSeriesError` without knowing which series it has; the caller adds the
name, or skips the series. Doubts travel as `Note` objects on the result, and each kind is warned of
once at the end of a call.
"""

import inspect
import os
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import Enum

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class UnitRootWarning(UserWarning):
    """A result was computed, but the data or the settings give a reason to doubt it."""


class UnusableSeriesError(ValueError):
    """One series cannot be tested. The message continues a sentence that starts with its name."""


class LongTableError(ValueError):
    """A long table that is not as the estimator needs it. Some have advice of their own to add."""


class NoteKind(Enum):
    """What a note is about. The pickles of 0.3.0 hold these values, so they stay."""

    ASYMMETRY = "asymmetry"
    AUTOCORRELATION = "autocorrelation"
    COLLAPSED = "collapsed"
    CONSERVATIVE = "conservative"
    DRIFT = "drift"
    EXOGENOUS = "exogenous"
    FAINT_WALK = "faint walk"
    FAR_START = "far start"
    FILLED = "filled"
    FUNCTION = "function"
    GAPS = "gaps"
    HETEROSKEDASTICITY = "heteroskedasticity"
    INTERPOLATED = "interpolated"
    JUMPS = "jumps"
    MANY_CHOSEN_LAGS = "many chosen lags"
    MANY_FIXED_LAGS = "many fixed lags"
    MAX_ORDER = "max order"
    MOVING_AVERAGE = "moving average"
    PREPARED = "prepared"
    RANDOM_SIGNS = "random signs"
    RANK = "rank"
    SAID = "said"
    SEARCH = "search"
    SEASON = "season"
    SEASONAL_MOVING_AVERAGE = "seasonal moving average"
    SEASONAL_TEST = "seasonal test"
    SHORT = "short"
    SKIPPED = "skipped"
    SPIKES = "spikes"
    STATIONARY_MEMBER = "stationary member"
    TIED = "tied"
    TRANSITORY = "transitory"
    UNTESTED = "untested"


@dataclass(frozen=True)
class Note:
    """A caution about one result. Among many series, the notes of one kind share a warning."""

    text: str
    kind: NoteKind
    quiet: bool = False  # shown on the result, but not warned of


Notes = tuple[Note, ...]
_SAID: ContextVar[list[Note] | None] = ContextVar("said", default=None)


def already_said(text: str) -> Note:
    """The note of a warning that has been given."""
    return Note(text, NoteKind.SAID, quiet=True)


def has_kind(notes: Notes, kind: NoteKind) -> bool:
    return any(note.kind is kind for note in notes)


def describe(name: Hashable, unnamed: str = "The series") -> str:
    return unnamed if name is None else f"Series {name!r}"


@contextmanager
def naming(name: Hashable, unnamed: str = "The series") -> Iterator[None]:
    """Complete the message of an error about one series with its name."""
    try:
        yield
    except UnusableSeriesError as error:
        raise ValueError(f"{describe(name, unnamed)} {error}") from None


def list_names(names: Sequence[Hashable], most: int = 5) -> str:
    shown = ", ".join(repr(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def warn(message: str) -> None:
    """Warn, pointing at the first caller outside the package."""
    if (said := _SAID.get()) is not None:
        said.append(already_said(message))
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UnitRootWarning, stacklevel=level)


@contextmanager
def noting_warnings() -> Iterator[list[Note]]:
    """Keep the warnings that are given within as notes, for results that do not exist yet."""
    token = _SAID.set(said := list[Note]())
    try:
        yield said
    finally:
        _SAID.reset(token)


def summarised(notes_by_name: Iterable[tuple[Hashable, Notes]], noun: str = "Series") -> Notes:
    """One note of each kind, which names the series that it applies to."""
    kinds: dict[Hashable, list[tuple[Hashable, Note]]] = {}
    for name, notes in notes_by_name:
        for note in notes:
            # Without a name to give as the example, no text can stand for another.
            kind = note if name is None else (note.kind, note.quiet)
            kinds.setdefault(kind, []).append((name, note))
    summary = []
    for found in kinds.values():
        names, notes = zip(*found, strict=True)
        example = f" (as for {names[0]!r})" if len(set(notes)) > 1 else ""
        subject = "" if names[0] is None else f"{noun} {list_names(names)}{example}: "
        summary.append(Note(subject + notes[0].text, notes[0].kind, notes[0].quiet))
    return tuple(summary)


def warn_of_notes(
    notes_by_name: Iterable[tuple[Hashable, Notes]], noun: str = "Series"
) -> list[str]:
    """Give each kind of note once, naming the series it applies to. Returns the warnings."""
    given = [note.text for note in summarised(notes_by_name, noun) if not note.quiet]
    for text in given:
        warn(text)
    return given
