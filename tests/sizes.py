"""Checking a test's size by simulation."""

import numpy as np

from studies import harness
from unitroot.simulate import rejection_rate


def margin(trials, level=0.05):
    """Two Monte Carlo errors of a rate near this level."""
    return 2 * np.sqrt(level * (1 - level) / trials)


def assert_size(estimator, process, trials=1500, low=0.03, high=0.07, high_at_1=0.02):
    if hasattr(estimator, "n_resamples"):
        estimator.set_params(
            n_resamples=199 if getattr(estimator, "alternative", "") == "two-sided" else 99
        )
    found = rejection_rate(estimator, process, trials, random_state=0)
    assert low - margin(trials) <= found.rate <= high + margin(trials)
    assert np.mean(found.pvalues <= 0.01) <= high_at_1 + margin(trials, high_at_1)


def shares(trial, trials, **design):
    """The mean of each figure that a study's trial reports."""
    return {
        name: np.mean(values) for name, values in harness.simulate(trial, design, trials, 0).items()
    }
