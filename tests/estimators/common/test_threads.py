"""Replicates are the same on any number of threads, and are not all held at once."""

import tracemalloc

import numpy as np
import pytest
from helpers import ignore_notes
from registry import BOOTSTRAP_TESTS, REGISTRY, SERIES_TESTS, build, data_for, takes

from unitroot import AdaptiveADF, HybridADF

pytestmark = ignore_notes


@pytest.mark.parametrize("test", BOOTSTRAP_TESTS)
@pytest.mark.parametrize(("rows", "bubble"), [(12, False), (120, False), (120, True), (700, False)])
def test_replicates_depend_on_the_seed_and_their_number_alone(rng, test, rows, bubble):
    walks = rng.standard_t(5, size=(rows, 3)).cumsum(axis=0).round(1)
    if bubble:  # so that there are episodes to date
        walks[:, 0] += 1.2 ** np.arange(-100, 20)
    data = data_for(test, walks)
    settings = {"detrend": "gls"} if test is HybridADF else {}
    if rows == 12:
        settings |= REGISTRY[test].needs_if_short
    alone = build(test, n_resamples=501, **settings).test(data)
    for n_jobs in (2, 3, -1):
        shared = build(test, n_resamples=501, n_jobs=n_jobs, **settings).test(data)
        np.testing.assert_array_equal(shared.null_distribution, alone.null_distribution)
        assert shared.n_redraws == alone.n_redraws
        assert shared.to_dict() == alone.to_dict()
    fewer = build(test, **settings).test(data).null_distribution
    if test is not AdaptiveADF:  # whose replicates are ranks among all of them
        np.testing.assert_array_equal(fewer, alone.null_distribution[:99])
    other = build(test, random_state=1, **settings).test(data).null_distribution
    assert not np.array_equal(other, fewer)


@pytest.mark.parametrize("test", [test for test in BOOTSTRAP_TESTS if test in SERIES_TESTS])
def test_memory_does_not_grow_with_rows_times_resamples(rng, test, monkeypatch):
    monkeypatch.setattr(
        "unitroot._estimators.bubble_adf.estimator.KEPT_PATH_NUMBERS", 2000
    )  # a bubble's paths grow up to this
    # Few windows, or the bubble test takes time in the square of the rows.
    options = {"min_window": 1970} if takes(test, "min_window") else {}
    estimator, peaks = build(test, lags=1, **options).fit(rng.normal(size=2000).cumsum()), []
    for n_resamples in (99, 999):
        tracemalloc.start()
        estimator.set_params(n_resamples=n_resamples).test()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 900 * 200
