"""Telling the user that a job will be long."""

import sys
from time import perf_counter

LONG_SECONDS = 10.0
_SECONDS_TO_JUDGE = 1.0


class Forewarning:
    """Says once, on the stream that progress bars use, that the work will take a while."""

    _last_said = -float("inf")

    def __init__(self, total: int, verbose: bool) -> None:
        self._total, self._silent, self._began = total, verbose, perf_counter()
        self._first: tuple[float, int] | None = None

    def update(self, done: int) -> None:
        if self._silent:
            return
        now = perf_counter()
        # The pace is measured from the first report, since workers may be slow to start.
        self._first = then, before = self._first or (now, done)
        if now - then < _SECONDS_TO_JUDGE or done == before or done >= self._total:
            return
        expected = now - self._began + (now - then) * (self._total - done) / (done - before)
        if expected <= LONG_SECONDS:
            return
        self._silent = True
        if now - Forewarning._last_said > 60:  # the parts of one job need not each speak
            Forewarning._last_said = now
            length = f"{expected:.0f} seconds" if expected < 120 else f"{expected / 60:.0f} minutes"
            print(
                f"unitroot: this will take about {length}. Set verbose=True to see progress, or "
                "n_jobs=-1 to use every core.",
                file=sys.stderr,
            )
