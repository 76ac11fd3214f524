"""Work that is very large finishes, says how long it will take, or is refused at once."""

import _thread
import math
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from helpers import ignore_notes, quick

from unitroot import (
    BootstrapKPSS,
    BubbleADF,
    EngleGranger,
    HybridADF,
    LADRegressor,
    PanelLAD,
    UnitRootWarning,
)
from unitroot._budget import memory
from unitroot._core.least_squares.bubbles import BubbleStatistic
from unitroot.simulate import rejection_rate

pytestmark = ignore_notes


@pytest.fixture
def four_gigabytes(monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 4e9)


def test_too_many_pairs_are_refused(rng, four_gigabytes):
    with pytest.raises(ValueError, match=r"71,994,000 results .* limit of 4\.0 GB"):
        EngleGranger().test_pairs(rng.normal(size=(20, 12_000)))


def test_too_many_kept_resamples_are_refused(rng, four_gigabytes):
    with pytest.raises(ValueError, match=r"16\.0 GB .* keep_distribution=False"):
        HybridADF(n_resamples=10**7).test(rng.normal(size=(50, 200)))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a fixed limit")
def test_the_limit_follows_that_on_the_address_space():
    code = (
        "from unitroot._budget.memory import memory_limit; import resource; "
        "before = memory_limit(); "
        "size = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize(); "
        "resource.setrlimit(resource.RLIMIT_AS, (size + 10**9, -1)); print(before, memory_limit())"
    )
    before, after = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    assert 1e9 < before < math.inf
    assert after == pytest.approx(1e9, rel=0.02)


def test_the_widest_bandwidth_is_that_of_the_weighted_autocovariances(rng):
    y = rng.normal(size=200_000)
    x, n = y - y.mean(), len(y)
    covariances = np.fft.irfft(np.abs(np.fft.rfft(x, 2 * n)) ** 2)[:n]
    variance = 2 * covariances @ (1 - np.arange(n) / n) - covariances[0]
    result = quick(BootstrapKPSS, lags=n - 1).test(y)
    assert result.statistic == pytest.approx(x.cumsum() @ x.cumsum() / (n * variance), rel=1e-6)


def test_a_panel_too_wide_for_the_wald_statistic_gets_the_others(rng):
    with pytest.warns(UnitRootWarning, match="too many for the dates"):
        results = quick(PanelLAD, n_resamples=19).test_all(rng.normal(size=(12, 200)).cumsum(0))
    assert list(results) == ["pooled", "sum-squares", "group-mean"]


@pytest.mark.parametrize("intercept", [True, False])
def test_a_wide_lad_design_gives_the_fit_of_the_whole_solver(rng, monkeypatch, intercept):
    X, y = rng.normal(size=(20, 600)) * 10.0 ** rng.integers(-3, 4, 600), rng.normal(size=20)
    X[:, 1], X[:, 4], weights = 2 * X[:, 0], 0, np.arange(20.0)
    reduced = LADRegressor(fit_intercept=intercept).fit(X, y, weights)
    monkeypatch.setattr("unitroot._estimators.lad_regressor.WIDE_LAD_DESIGN", math.inf)
    whole = LADRegressor(fit_intercept=intercept).fit(X, y, weights)
    assert reduced.rank_ == whole.rank_ == 19
    np.testing.assert_allclose(reduced.coef_, whole.coef_, rtol=1e-6, atol=1e-12)


def interrupted(action, seconds=0.5):
    threads, timer = set(threading.enumerate()), threading.Timer(seconds, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        action()
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize(("n_jobs", "shape"), [(1, 20_000), (2, (20_000, 12))])
def test_one_long_bubble_statistic_hears_ctrl_c(rng, n_jobs, shape):
    """Uninterrupted, the sample's statistic alone would take an hour."""
    interrupted(BubbleADF(lags=50, n_jobs=n_jobs).fit(rng.normal(size=shape).cumsum(0)).test)


def test_a_bubble_statistic_reports_its_progress(rng):
    shares, y = [], rng.normal(size=2000).cumsum()
    BubbleStatistic(2000, 100, 4, fixed_start=False, marks=[]).of(y, 4, shares.append)
    np.testing.assert_allclose(np.diff(shares), np.diff(shares).mean(), rtol=0.1)
    assert 0.7 < shares[-1] <= 1


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_hundred_million_trials_start_at_once(n_jobs):
    def fail(rng):
        raise LookupError

    tracemalloc.start()
    with pytest.raises(LookupError):
        rejection_rate(HybridADF(), fail, 10**8, n_jobs=n_jobs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 9 * 10**8  # the p-values alone
