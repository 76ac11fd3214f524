"""The library's warning, and the error that marks one series as unusable."""

import inspect
import os
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class UnitRootWarning(UserWarning):
    """A result was computed, but the data or the settings give a reason to doubt it."""


class UnusableSeriesError(ValueError):
    """One series cannot be tested. The message continues a sentence that starts with its name."""


@dataclass(frozen=True)
class Note:
    """A caution whose text differs from series to series, or that need not be warned of."""

    text: str
    kind: str  # notes of one kind share a warning
    quiet: bool = False

    def __str__(self) -> str:
        return self.text


Notes = tuple[str | Note, ...]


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
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UnitRootWarning, stacklevel=level)


def warn_of_notes(notes_by_name: Iterable[tuple[Hashable, Notes]]) -> None:
    """Give each kind of note once, naming the series it applies to."""
    kinds: dict[str, list[tuple[Hashable, str]]] = {}
    for name, notes in notes_by_name:
        for note in notes:
            if isinstance(note, str) or not note.quiet:
                kind = note if isinstance(note, str) else note.kind
                kinds.setdefault(kind, []).append((name, str(note)))
    for found in kinds.values():
        names, texts = zip(*found, strict=True)
        example = f" (as for {names[0]!r})" if len(set(texts)) > 1 else ""
        warn(texts[0] if names[0] is None else f"Series {list_names(names)}{example}: {texts[0]}")
