import _thread
import threading

import numpy as np
import pytest
from helpers import ignore_notes, quick

from unitroot import HybridADF, HybridLAD, LADRegressor, UnitRootWarning
from unitroot._core.replicates.kernel import Kernel
from unitroot._engine.driver import Bootstrap, draw_key

pytestmark = ignore_notes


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
        Bootstrap(draw_key(0), 100, n_workers=2).run(Kernel)


def test_one_long_lad_fit_hears_ctrl_c(rng):
    X, y, model = rng.normal(size=(20_000, 900)), rng.normal(size=20_000), LADRegressor()
    timer = threading.Timer(0.5, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        model.fit(X, y)
    assert caught.traceback[-1].name.endswith("must_stop")
