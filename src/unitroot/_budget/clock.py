"""Telling the user that a call will be long.

Each public call has one clock, which code at any depth finds for itself. A loop describes itself as
`Work` of so many like pieces, and reports how many are done. Its pace gives the end of that loop,
and each loop around it adds its own pieces to come. The total is printed once if it is long, and
again if the call turns out to need over twice as much.
"""

import math
import sys
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from time import perf_counter
from typing import Any, TypeVar, cast

LONG_JOB_SECONDS = 10.0
ON_THE_ESTIMATOR = "On the estimator, set"

_SECONDS_TO_JUDGE = 1.0
_QUIET_SECONDS = 60.0
_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60))

Item = TypeVar("Item")
Method = TypeVar("Method", bound=Callable[..., Any])


@dataclass
class _Announcement:
    at: float = -math.inf
    seconds: float = 0.0


_LAST = _Announcement()  # of any call, since a user's own loop should not print a line for each


@dataclass(slots=True)
class Clock:
    """That of one call. Without any `advice`, the call has no argument that would help."""

    verbose: bool = False  # then progress bars tell the time
    advice: str = ""
    announced: float = 0.0  # seconds

    def expect(self, seconds: float, bound: str) -> None:
        """Announce this time for the whole call, where progress bars go, if that is news."""
        if self.verbose or seconds <= max(LONG_JOB_SECONDS, 2 * self.announced):
            return
        self.announced, now = seconds, perf_counter()
        if now - _LAST.at > _QUIET_SECONDS or seconds > 2 * _LAST.seconds:
            _LAST.at, _LAST.seconds = now, seconds
            time = f"{bound} {_in_words(seconds)}"
            print(f"unitroot: this will take {time}. {self.advice}".rstrip(), file=sys.stderr)


class Work:
    """A loop of `count` like pieces. Under `with`, all work that starts is part of its next piece.

    More may follow work that is marked `at_least`. Work that `is_rare` says nothing about the time
    of the pieces around it, as the late stages of one close verdict do.
    """

    # `outer` is the work of which this is a piece, which may be another thread's. `_before` is what
    # this thread had in hand, and gets back when the piece ends.
    _before: "Work | None"
    done: float = 0
    may_stop_early = False  # so that its time is an upper bound
    is_abandoned = False  # which stops the other threads that work within it

    def __init__(self, count: float = 1, *, at_least: bool = False, is_rare: bool = False) -> None:
        self.count, self.at_least, self.is_rare = count, at_least, is_rare
        self.outer, self.began = _IN_HAND.get(), perf_counter()
        self.clock: Clock | None = self.outer.clock if self.outer else None

    def __enter__(self) -> "Work":
        self._before = _IN_HAND.get()
        _IN_HAND.set(self)
        return self

    def __exit__(self, *error: object) -> None:
        # A generator that failed may be closed long after its call, and must then change nothing.
        work = _IN_HAND.get()
        while work is not None and work is not self:
            work = work._before
        if work is self:
            _IN_HAND.set(self._before)

    def restart(self, done: float) -> None:
        """Measure the pace from now on, with so many pieces done."""
        self.began, self.count = perf_counter(), self.count - done

    def report(self, done: float) -> None:
        """Say that so many pieces, or such a share of one, are done."""
        self.done, now = done, perf_counter()
        spent = now - self.began
        if spent < _SECONDS_TO_JUDGE / 4 or not 0 < done < self.count or self.clock is None:
            return
        end, work, is_usual = now + spent * (self.count - done) / done, self, not self.is_rare
        bound = "at least" if self.at_least else "about"
        while work.outer is not None:
            work = work.outer
            bound = "up to" if work.may_stop_early else bound
            if is_usual:  # the pieces to come will be like all so far, and not like this one alone
                end += (end - work.began) * max(work.count / (work.done + 1) - 1, 0)
            is_usual &= not work.is_rare
        if now - work.began >= _SECONDS_TO_JUDGE:
            self.clock.expect(end - work.began, bound)


_IN_HAND: ContextVar[Work | None] = ContextVar("work in hand", default=None)


def one_clock(*, verbose: bool = False, n_jobs: Any = None, setter: str = "Set") -> Work:
    """The work of a whole public call, which joins the clock of any call around it.

    `setter` begins the advice, and is empty for a call that has neither `verbose` nor `n_jobs`.
    """
    work = Work()
    if work.clock is None:
        more_cores = ", or n_jobs=-1 to use every core" if n_jobs is None or n_jobs == 1 else ""
        work.clock = Clock(
            bool(verbose), setter and f"{setter} verbose=True to see progress{more_cores}."
        )
    return work


def timed(method: Method) -> Method:
    """Give a public method of an estimator its clock."""

    @wraps(method)
    def with_clock(self: Any, *arguments: Any, **options: Any) -> Any:
        with one_clock(verbose=self.verbose, n_jobs=self.n_jobs, setter=ON_THE_ESTIMATOR):
            return method(self, *arguments, **options)

    return cast(Method, with_clock)


def within(work: Work | None) -> Work:
    """One piece of another thread's work. With None, work whose time another process announces."""
    piece = Work()
    piece.outer, piece.clock = work, work.clock if work else Clock(announced=math.inf)
    return piece


def is_in_a_loop() -> bool:
    work = _IN_HAND.get()
    while work is not None and work.count <= 1:
        work = work.outer
    return work is not None


def check_wanted(share: float = 0.0) -> None:
    """Stop a thread whose call has failed in another. Any listener is given the `share` done."""
    work = _IN_HAND.get()
    while work is not None:
        if work.is_abandoned:
            raise CancelledError
        work = work.outer


def in_turn(items: Collection[Item], *, at_least: bool = False) -> Iterator[Item]:
    """The items of a loop, each as a piece of its work."""
    with Work(len(items), at_least=at_least) as work:
        for done, item in enumerate(items):
            work.report(done)
            yield item


def with_bar(items: Collection[Item], *, at_least: bool = True) -> Iterator[Item]:
    """As `in_turn`, for a loop that has no other bar. A verbose call shows one if it is long."""
    work, each = _IN_HAND.get(), in_turn(items, at_least=at_least)
    if work is None or work.clock is None or not work.clock.verbose:
        return each
    return iter(progress_bar(each, total=len(items), leave=False, delay=_SECONDS_TO_JUDGE))


def progress_bar(*items: Any, **options: Any) -> Any:
    from tqdm.auto import tqdm  # in a notebook without widgets, importing it gives a warning

    return tqdm(*items, **options)


def _in_words(seconds: float) -> str:
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
