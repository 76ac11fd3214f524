import _thread
import itertools
import threading
import tracemalloc

import numpy as np
import pytest
from helpers import BOOTSTRAPS, ignore_notes, quick

from unitroot import (
    LADVAR,
    AdaptiveADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    EngleGranger,
    HybridADF,
    HybridLAD,
    LADRegressor,
    PanelADF,
    PanelLAD,
    UnitRootWarning,
)
from unitroot._core.replicates.kernel import Kernel
from unitroot._engine import progress
from unitroot._engine.driver import Bootstrap, draw_key

pytestmark = ignore_notes


@pytest.mark.parametrize("test", [*BOOTSTRAPS, PanelLAD])
@pytest.mark.parametrize("rows", [12, 120, 700])
def test_replicates_depend_on_the_seed_and_their_number_alone(rng, test, rows):
    walks = rng.standard_t(5, size=(rows, 3)).cumsum(axis=0).round(1)
    data = walks if test is PanelLAD else walks[:, 0]
    settings = {"detrend": "gls"} if test is HybridADF else {}
    alone = quick(test, n_resamples=501, **settings).test(data)
    for n_jobs in (2, 3, -1):
        shared = quick(test, n_resamples=501, n_jobs=n_jobs, **settings).test(data)
        np.testing.assert_array_equal(shared.null_distribution, alone.null_distribution)
        assert shared.n_redraws == alone.n_redraws
    fewer = quick(test, **settings).test(data).null_distribution
    np.testing.assert_array_equal(fewer, alone.null_distribution[:99])
    other = quick(test, random_state=1, **settings).test(data).null_distribution
    assert not np.array_equal(other, fewer)


def test_intervals_do_not_depend_on_threads(walks):
    alone, shared = (quick(LADVAR, n_jobs=n).fit(walks).conf_int() for n in (1, 2))
    np.testing.assert_array_equal(alone, shared)


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState])
def test_generators_seed_the_test_and_advance(walk, make):
    first, second = (quick(HybridADF, random_state=make(3)) for _ in range(2))
    result = first.test(walk)
    assert tuple(result) == tuple(second.test(walk))
    assert first.test().statistic != result.statistic


def test_fit_draws_nothing(walk, rng):
    before = rng.bit_generator.state
    HybridLAD(random_state=rng).fit(walk)
    assert rng.bit_generator.state == before


@pytest.mark.parametrize("test", [HybridADF, HybridLAD])
def test_singular_replicates_are_redrawn_and_counted(walk, test):
    result = quick(test, lags=1, n_resamples=999).test(walk[:10])
    assert result.n_redraws > 0
    assert np.isfinite(result.null_distribution).all()


@pytest.mark.parametrize(
    ("n_jobs", "shape"), [(1, 50_000), (2, 50_000), (2, (50_000, 3)), (2, (50_000, 12))]
)
def test_ctrl_c_stops_every_thread(rng, n_jobs, shape):
    """Uninterrupted, this would run for hours."""
    estimator = HybridLAD(lags=4, n_resamples=10**7, n_jobs=n_jobs).fit(rng.normal(size=shape))
    threads = set(threading.enumerate())
    timer = threading.Timer(0.3, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        estimator.test()
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize("test", BOOTSTRAPS)
def test_memory_does_not_grow_with_rows_times_resamples(rng, test):
    estimator, peaks = quick(test, lags=1).fit(rng.normal(size=2000).cumsum()), []
    for n_resamples in (99, 999):
        tracemalloc.start()
        estimator.set_params(n_resamples=n_resamples).test()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 900 * 200


def test_progress_is_shown_only_on_request(walk, walks, capsys):
    quick(HybridADF).test(walk)
    assert capsys.readouterr().err == ""
    quick(HybridADF, verbose=True, n_jobs=2).test(walk)
    assert "99/99" in capsys.readouterr().err
    quick(HybridADF, verbose=True).test(walks)
    assert "3/3" in capsys.readouterr().err


def test_too_few_resamples_for_the_level_warn(walk):
    with pytest.warns(UnitRootWarning, match="too small for alpha=0.001.*at least 999"):
        quick(HybridADF).test(walk, alpha=0.001)


def test_an_unproven_replicate_is_an_error():
    with pytest.raises(ValueError, match="orders of magnitude"):
        Bootstrap(draw_key(0), 100, n_threads=2).run(Kernel)


@pytest.mark.parametrize(
    "test", [AdaptiveADF, BootstrapKPSS, BreakADF, BubbleADF, BootstrapHEGY, EngleGranger, PanelADF]
)
def test_newer_tests_do_not_depend_on_threads(walks, test):
    data = walks if test in (EngleGranger, PanelADF) else walks[:, 0] + 1.2 ** np.arange(-100, 20)
    options = {"period": 4} if test is BootstrapHEGY else {}
    alone, shared = (quick(test, n_resamples=501, n_jobs=n, **options).test(data) for n in (1, 3))
    np.testing.assert_array_equal(shared.null_distribution, alone.null_distribution)
    assert shared.to_dict() == alone.to_dict()


def test_one_long_lad_fit_hears_ctrl_c(rng):
    X, y, model = rng.normal(size=(20_000, 900)), rng.normal(size=20_000), LADRegressor()
    timer = threading.Timer(0.5, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        model.fit(X, y)
    assert caught.traceback[-1].name.endswith("interrupted")


def test_the_column_limit_is_stated():
    with pytest.raises(ValueError, match="10,001 columns, beyond the limit of 10,000"):
        LADRegressor().fit(np.ones((3, 10_001)), np.ones(3))


@pytest.mark.parametrize(
    ("pace", "verbose", "said"), [(1.0, False, 1), (0.05, False, 0), (1.0, True, 0)]
)
def test_a_long_job_says_so_once(monkeypatch, capsys, pace, verbose, said):
    clock = itertools.count(0, pace)
    monkeypatch.setattr(progress, "perf_counter", lambda: next(clock))
    monkeypatch.setattr(progress.Forewarning, "_last_said", -np.inf)
    forewarning = progress.Forewarning(100, verbose)
    for done in range(1, 101):
        forewarning.update(done)
    assert capsys.readouterr().err.count("about 100 seconds. Set verbose=True") == said
