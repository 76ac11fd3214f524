"""Timing, and the data that all benchmarks share."""

import timeit
import tracemalloc
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

RESAMPLES = 1999
ROOT = Path(__file__).parent.parent


def seconds(action, budget=0.5, least=2):
    """The best time of one call, over as many as fit the budget."""
    once = timeit.timeit(action, number=1)
    number = max(int(0.01 / once), 1)
    repeat = max(int(budget / (once * number)), least - 1)
    return min(
        [once, *(time / number for time in timeit.repeat(action, number=number, repeat=repeat))]
    )


def in_turns(actions, datasets, budget=2.0):
    """Each action's best time, averaged over the data. Taking turns shares out any disturbance."""
    best, spent = np.full((len(datasets), len(actions)), np.inf), 0.0
    while spent < budget:
        times = [
            [timeit.timeit(partial(action, data), number=1) for action in actions]
            for data in datasets
        ]
        best, spent = np.minimum(best, times), spent + np.sum(times)
    return best.mean(axis=0).tolist()


def seconds_each(action, datasets):
    """The mean over several data sets, since the work depends on the data."""
    return float(np.mean([seconds(lambda data=data: action(data), 0.15) for data in datasets]))


def peak_bytes(action):
    """The most memory held at once, the kernels' scratch included."""
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def walk(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).cumsum(axis=0)


def walks(n, count=5):
    return [walk(n, seed=seed) for seed in range(count)]


def daily_cycle(n):
    """Hourly readings of a sensor: a cycle, noise, and a slow wander."""
    noise = np.random.default_rng(1).standard_normal(n)
    return 10 * np.sin(2 * np.pi * np.arange(n) / 24) + noise + 0.1 * walk(n)


def regression(n, k):
    """k - 1 normal regressors (an intercept makes k), and a response with t(3) errors."""
    rng = np.random.default_rng(0)
    X = rng.standard_normal((n, k - 1))
    return X, X.sum(axis=1) + rng.standard_t(3, n)


def show_time(value):
    if value >= 600:
        return f"{value / 60:.0f} min"
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if value >= size:
            return f"{value / size:.3g} {unit}"
    return f"{value * 1e6:.3g} µs"


@dataclass(frozen=True)
class Ratio:
    """A measured figure and our target for it. The docs show the figure alone."""

    value: float
    low: float | None = None
    high: float | None = None
    text: str = ""

    def shown_as(self, text):
        return replace(self, text=text)

    def __str__(self):
        value = self.value
        return self.text or (f"{value:.2f}" if value < 10 else f"{value:,.0f}")

    @property
    def miss(self):
        """The target in words, if it is missed."""
        if self.low is not None and self.value < self.low:
            return f"{self.value:.3g} is under {self.low:.3g}"
        if self.high is not None and self.value > self.high:
            return f"{self.value:.3g} is over {self.high:.3g}"
        return None
