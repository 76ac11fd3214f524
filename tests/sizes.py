"""Checking a test's size by simulation."""

import numpy as np
from registry import REGISTRY

from studies import harness
from unitroot.simulate import rejection_rate

COLUMNS = 100  # the columns of one call share its draws, so many calls even those out


def margin(trials, level=0.05):
    """Two Monte Carlo errors of a rate near this level."""
    return 2 * np.sqrt(level * (1 - level) / trials)


def results_of(estimator, process, trials):
    """A result for each draw, from calls that take many as their columns at half the cost."""
    rng, results = np.random.default_rng(0), []
    estimator.set_params(random_state=rng)
    for first in range(0, trials, COLUMNS):
        X = np.column_stack([process(rng) for _ in range(min(COLUMNS, trials - first))])
        results += estimator.test(X, keep_distribution=False)
    return results


def pvalues_of(estimator, process, trials, *, singly=False):
    """`singly` gives each trial a call of its own, as a test of several series must have."""
    if singly or REGISTRY[type(estimator)].kind != "series":
        return rejection_rate(estimator, process, trials, random_state=0).pvalues
    return np.array([result.pvalue for result in results_of(estimator, process, trials)])


def rate_of(estimator, process, trials):
    return np.mean(pvalues_of(estimator, process, trials) <= 0.05)


def assert_size(estimator, process, trials=1500, low=0.03, high=0.07, high_at_1=0.02, **how):
    """The rate at 5% lies between `low` and `high`, give or take its margin."""
    if hasattr(estimator, "n_resamples"):
        estimator.set_params(
            n_resamples=199 if getattr(estimator, "alternative", "") == "two-sided" else 99
        )
    pvalues = pvalues_of(estimator, process, trials, **how)
    assert low - margin(trials) <= np.mean(pvalues <= 0.05) <= high + margin(trials)
    assert np.mean(pvalues <= 0.01) <= high_at_1 + margin(trials, high_at_1)


def assert_costly_size(estimator, process):
    """Fewer trials have a wider margin, so the band is narrower: it accepts 2.2% to 7.8%."""
    assert_size(estimator, process, 700, low=0.038, high=0.062)


def shares(trial, trials, **design):
    """The mean of each figure that a study's trial reports."""
    return {
        name: np.mean(values) for name, values in harness.simulate(trial, design, trials, 0).items()
    }
