"""Telling the user that a call will be long.

Each public call has one `Budget`. The piece of work in hand reports its `Progress`, and says
how many such pieces the call has. From that pace comes an estimate for the whole call. It is
printed once if it is long, and again if the call turns out to need over twice as much.
"""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter
from typing import Any, TypeVar

LONG_JOB_SECONDS = 10.0

_SECONDS_TO_JUDGE = 1.0
_QUIET_SECONDS = 60.0
_FEWEST_ITEMS_TO_TIME = 1000
_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60))

Item = TypeVar("Item")
Done = TypeVar("Done")


@dataclass(slots=True)
class Budget:
    """What all pieces of one call share."""

    verbose: bool = False  # then progress bars tell the time
    advice: str = ""  # names the arguments that would help
    began: float = field(default_factory=lambda: perf_counter())
    announced: float = 0.0  # seconds
    # For each run of like pieces, by their number: when the first began, and how many have begun.
    runs: dict[float, tuple[float, int]] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy in another process leaves the announcement to the caller's."""
        return Budget, (self.verbose, self.advice, 0.0, math.inf)

    def expect(self, seconds: float, *, at_least: bool = False) -> None:
        """Announce this time for the whole call, where progress bars go, if that is news."""
        if self.verbose or seconds <= max(LONG_JOB_SECONDS, 2 * self.announced):
            return
        self.announced, now = seconds, perf_counter()
        # A user's own loop of long calls should not print the same line for each.
        if now - _LAST.at > _QUIET_SECONDS or seconds > 2 * _LAST.seconds:
            _LAST.at, _LAST.seconds = now, seconds
            time = f"{'at least' if at_least else 'about'} {_in_words(seconds)}"
            print(f"unitroot: this will take {time}. {self.advice}".rstrip(), file=sys.stderr)


@dataclass
class _Announcement:
    at: float = -math.inf
    seconds: float = 0.0


_LAST = _Announcement()
_ENCLOSING: ContextVar[tuple[Budget, float] | None] = ContextVar("budget", default=None)


def current_budget(
    *, verbose: bool = False, workers: int | None = None, of_estimator: bool = False
) -> tuple[Budget, float]:
    """That of the enclosing call and its number of pieces, or else a new one of one piece.

    `workers` is None for a call that has neither `verbose` nor `n_jobs`, itself or `of_estimator`.
    """
    if (enclosing := _ENCLOSING.get()) is not None:
        return enclosing
    advice = "On the estimator, set" if of_estimator else "Set"
    advice += " verbose=True to see progress" + ", or n_jobs=-1 to use every core" * (workers == 1)
    return Budget(verbose, "" if workers is None else f"{advice}."), 1.0


@contextmanager
def one_budget(
    n_pieces: int = 1,
    *,
    verbose: bool = False,
    workers: int | None = None,
    of_estimator: bool = False,
) -> Iterator["Progress"]:
    """Make all that runs within one call, of so many like pieces. It may report those done."""
    budget, n_outer = current_budget(verbose=verbose, workers=workers, of_estimator=of_estimator)
    token = _ENCLOSING.set((budget, n_outer * n_pieces))
    try:
        yield Progress(budget, n_outer)
    finally:
        _ENCLOSING.reset(token)


def in_this_budget(work: Callable[[Item], Done]) -> Callable[[Item], Done]:
    """The work, made to count towards the enclosing call on whichever worker it runs."""
    return partial(_run_in_budget, _ENCLOSING.get(), work)


def _run_in_budget(
    enclosing: tuple[Budget, float] | None, work: Callable[[Item], Done], item: Item
) -> Done:
    token = _ENCLOSING.set(enclosing)
    try:
        return work(item)
    finally:
        _ENCLOSING.reset(token)


class Progress:
    """The pace of one piece of work, in a call that has `n_pieces` like it."""

    __slots__ = ("_at_least", "_began", "_budget", "_first", "_n_pieces")

    def __init__(self, budget: Budget, n_pieces: float = 1, *, at_least: bool = False) -> None:
        """`at_least` is for work that more may follow, as a stage of a bootstrap."""
        self._budget, self._n_pieces, self._at_least = budget, n_pieces, at_least
        self._began = perf_counter()
        self._first: tuple[float, float] | None = None
        if n_pieces > 1:
            first, n_begun = budget.runs.get(n_pieces, (self._began, 0))
            budget.runs[n_pieces] = first, n_begun + 1

    def report(self, share: float) -> None:
        """Say that this share of the piece is done."""
        now, budget = perf_counter(), self._budget
        # The pace is measured from the first report, since workers may be slow to start.
        self._first = then, before = self._first or (now, share)
        is_too_soon = now - budget.began < _SECONDS_TO_JUDGE or now - then < _SECONDS_TO_JUDGE / 4
        if is_too_soon or not before < share < 1:
            return
        left = (now - then) * (1 - share) / (share - before)
        # The pieces to come will be like all so far, and not like this one, which may be slow.
        first, n_begun = budget.runs.get(self._n_pieces, (self._began, 1))
        to_come = max(self._n_pieces - n_begun, 0) * (now + left - first) / n_begun
        budget.expect(now + left + to_come - budget.began, at_least=self._at_least)


def with_progress(items: Sequence[Item], *, at_least: bool = True) -> Iterator[Item]:
    """The items of a loop that is long only for a great many, and then has its time told."""
    if len(items) < _FEWEST_ITEMS_TO_TIME:
        yield from items
        return
    budget, n_pieces = current_budget()
    progress = Progress(budget, n_pieces, at_least=at_least)
    shown = progress_bar(items, leave=False, delay=_SECONDS_TO_JUDGE) if budget.verbose else items
    for done, item in enumerate(shown):
        progress.report(done / len(items))
        yield item


def progress_bar(*items: Any, **options: Any) -> Any:
    from tqdm.auto import tqdm  # in a notebook without widgets, importing it gives a warning

    return tqdm(*items, **options)


def _in_words(seconds: float) -> str:
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
