"""Whole settings of an estimator, drawn at random from its table of allowed values."""

import re
import traceback

import numpy as np

RUN_PARAMETERS = ("n_resamples", "random_state", "n_jobs", "verbose")


def draw_value(rng, allowed, examples):
    """One of the options, or else of the `examples`, which stand for the values without a list."""
    fitting = [each for each in examples if each in allowed]
    if not (allowed.options or fitting):
        raise ValueError(f"Give examples of the parameter that must be {allowed}.")
    candidates = [*allowed.options, *([None] * bool(fitting))]
    at = rng.integers(len(candidates) + bool(fitting))  # the examples count as two options
    return candidates[at] if at < len(allowed.options) else fitting[rng.integers(len(fitting))]


def draw_settings(rng, estimator, examples):
    """A value for every parameter but those of the run. `examples` has lists, by parameter."""
    names = [name for name in estimator().get_params() if name not in RUN_PARAMETERS]
    return {
        name: draw_value(rng, estimator._allowed[name], examples.get(name, ())) for name in names
    }


def draw_dates(rng, n, most):
    """Up to `most` row numbers, which are now and then close together or near an end."""
    dates = rng.integers(1, n - 2, rng.integers(1, most + 1))
    if rng.random() < 0.3:
        dates[0] = rng.choice([2, n - 4, dates[-1] + 2])
    return np.unique(dates).tolist()


def is_refusal(error):
    """Whether the library raised this ValueError on purpose. NumPy raises them too."""
    last = traceback.extract_tb(error.__traceback__)[-1]
    return bool(re.search(r"unitroot.*\.py$", last.filename)) and last.line.startswith("raise ")
