"""How often `diagnose` makes each finding, where there is nothing to find and where there is."""

import itertools
from functools import partial

import numpy as np
import pandas as pd

from studies.harness import Experiment, tabulate
from studies.processes import series, two_roots, with_break, with_peak
from studies.real_series import of_family
from unitroot import diagnose

# By the words that each begins with.
FINDINGS = {
    "season": ("A season", "A weekly season", "A yearly season"),
    "cycle": ("A cycle",),
    "break": ("A structural break",),
    "spikes": ("Spikes",),
    "logs": ("Growth calls", "Its volatility calls"),
}


def claims(y, rng):
    page = diagnose(y, random_state=rng)
    found = {
        kind: any(text.startswith(words) for text in page.findings)
        for kind, words in FINDINGS.items()
    }
    return found | {"trend": page.trend == "ct"}


def calendar(n, frequency):
    return pd.date_range("1990", periods=n, freq=frequency) if frequency else None


def simulated(rng, process, frequency=None):
    values = process(rng)
    return claims(pd.Series(values, calendar(len(values), frequency)), rng)


def each_real(family):
    """A trial that takes the next series of the family."""
    places = itertools.count()
    return lambda rng: claims(of_family(family)[next(places)], rng)


def wave(n, length, size):
    return lambda rng: size * np.sin(2 * np.pi * np.arange(n) / length) + two_roots(n, 0.5)(rng)


def spiked(rng):
    return np.where(np.arange(120) == 50, -999, series(120)(rng))


def experiments():
    for frequency, name, lengths in (
        (None, "no dates", (10, 20, 50, 200, 2000)),
        ("YS", "yearly", (30,)),
        ("QS", "quarterly", (12, 40, 200)),
        ("MS", "monthly", (30, 48, 240)),
        ("W", "weekly", (260,)),
        ("B", "working days", (20, 250, 2600)),
        ("h", "hourly", (100, 1000)),
    ):
        for n in lengths:
            trial = partial(simulated, process=two_roots(n, 0.0), frequency=frequency)
            trials = 1000 if n < 1000 else 500
            yield Experiment(
                "false findings", f"white noise, {name}, n = {n:,}", trials, trial, pvalues=False
            )
    for family, count in (("returns", 223), ("prices", 211)):
        yield Experiment(
            "false findings", f"real {family}", count, each_real(family), pvalues=False
        )
    for setting, process, frequency in (
        ("a December peak, n = 48", with_peak(series(48), 12), "MS"),
        ("the same without dates", with_peak(series(48), 12), None),
        ("a yearly wave in four years of days", wave(1461, 365.25, 2), "D"),
        ("a cycle of 17, n = 200", wave(200, 17, 3), None),
        ("noise that shifts by 3, n = 100", with_break(100, jump=3, phi=-1), None),
        ("a code of -999", spiked, None),
        ("growth of 2% a step", lambda rng: np.exp(0.02 * series(200, drift=1)(rng)), None),
        ("noise on a slope of 0.03, n = 100", two_roots(100, 0.0, slope=0.03), None),
    ):
        trial = partial(simulated, process=process, frequency=frequency)
        yield Experiment("true findings", setting, 200, trial, pvalues=False)


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("findings", EXPERIMENTS, __doc__)
