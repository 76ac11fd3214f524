"""Telling the user that a job will be long."""

import sys
from dataclasses import dataclass
from time import perf_counter

LONG_JOB_SECONDS = 10.0  # a job that looks set to take longer says so


_SECONDS_TO_JUDGE = 1.0
_QUIET_SECONDS = 60.0
_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60))


@dataclass
class JobState:
    """What all parts of one call share."""

    cancelled: bool = False
    announced: bool = False

    def __reduce__(self) -> tuple[type["JobState"], tuple[bool, bool]]:
        """A copy in another process leaves the announcement to the caller's."""
        return JobState, (self.cancelled, True)


class Forewarning:
    """Measures the pace of some work, and announces it once if it will take a while."""

    _last_said = (-float("inf"), 0.0)  # when, and how many seconds

    def __init__(
        self,
        total: float,
        *,
        verbose: bool,
        job: JobState | None = None,
        repeats: float = 1,
        subject: str = "this",
    ) -> None:
        """The `job` is this work `repeats` times over. With `verbose`, a bar says it instead."""
        self._total, self._verbose, self._repeats = total, verbose, repeats
        self._job, self._subject, self._began = job or JobState(), subject, perf_counter()
        self._first: tuple[float, float] | None = None

    def update(self, done: float) -> None:
        if self._verbose or self._job.announced:
            return
        now = perf_counter()
        # The pace is measured from the first report, since workers may be slow to start.
        self._first = then, before = self._first or (now, done)
        if now - then < _SECONDS_TO_JUDGE or done == before or done >= self._total:
            return
        left = (now - then) * (self._total - done) / (done - before)
        self._job.announced = announce(self._repeats * (now - self._began + left), self._subject)


def announce(seconds: float, subject: str) -> bool:
    """Say how long a long job will take, where progress bars go. Returns whether it is long."""
    if seconds <= LONG_JOB_SECONDS:
        return False
    now, (said_at, said) = perf_counter(), Forewarning._last_said
    if now - said_at > _QUIET_SECONDS or seconds > 2 * said:  # or each trial would speak
        Forewarning._last_said = now, seconds
        print(
            f"unitroot: {subject} will take about {_in_words(seconds)}. Set verbose=True to see "
            "progress, or n_jobs=-1 to use every core.",
            file=sys.stderr,
        )
    return True


def _in_words(seconds: float) -> str:
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
