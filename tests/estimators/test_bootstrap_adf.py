import numpy as np
import pytest
from arch.unitroot import ADF, DFGLS
from helpers import combinations, ignore_notes, quick
from scipy.signal import lfilter

from unitroot import BootstrapADF, UnitRootWarning
from unitroot.simulate import Autoregression

pytestmark = ignore_notes


@pytest.mark.parametrize("lags", [0, 1, 5])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_t_statistics_equal_archs(walk, trend, lags):
    def ours(detrend):
        return quick(BootstrapADF, trend=trend, lags=lags, detrend=detrend).test(walk).statistic

    assert ours("ols") == pytest.approx(ADF(walk, lags=lags, trend=trend).stat, rel=1e-9)
    if trend != "n":
        assert ours("gls") == pytest.approx(DFGLS(walk, lags=lags, trend=trend).stat, rel=1e-9)


def test_every_combination_runs_or_is_refused(walk):
    for options in combinations(
        bootstrap=["sieve", "wild", "sieve-wild", "block"],
        statistic=["t", "coefficient", "mz-alpha"],
        detrend=["gls", "ols", "cgls"],
        residuals=["regression", "differences"],
        block_length=[None, 1, 7],
    ):
        estimator = quick(BootstrapADF, n_resamples=39, **options)
        if options["block_length"] and options["bootstrap"] != "block":
            with pytest.raises(ValueError, match=r"block_length=. has no use"):
                estimator.test(walk)
        else:
            assert np.isfinite(estimator.test(walk).null_distribution).all()


def test_half_lives_follow_the_interval(rng):
    X = np.column_stack([Autoregression(400, phi=phi)(rng) for phi in (-0.2, 0.0)])
    model = quick(BootstrapADF, lags=0, n_resamples=399).fit(X)
    intervals, lives = model.conf_int(), model.half_life()
    assert intervals[0, 0] < 0.8 < intervals[0, 1] < intervals[1, 0] < 1 < intervals[1, 1]
    np.testing.assert_allclose(lives[0, 1:], np.log(0.5) / np.log(intervals[0]))
    assert lives[1, 2] == np.inf
    assert np.ptp(model.conf_int(0.5)[0]) < np.ptp(intervals[0])


def test_an_interval_takes_the_lags_that_maic_would_leave_out(rng):
    X = lfilter([1], [1, -1, 0.25], rng.normal(size=(250, 60)), axis=0)
    low, high = quick(BootstrapADF, n_resamples=199).fit(X).conf_int().T
    assert np.mean((low < 0.75) & (high > 0.75)) > 0.87


@pytest.mark.parametrize("lags", ["maic", 12])
def test_phillips_perron_rejects_on_white_noise_whatever_lags_maic_takes(rng, lags):
    model = quick(BootstrapADF, statistic="phillips-perron", lags=lags)
    assert model.test(rng.normal(size=(70, 100))).reject.mean() >= 0.97


def test_lags_that_hide_stationarity_are_warned_of_and_the_remedy_works(rng):
    noise = rng.normal(size=(70, 60))
    with pytest.warns(UnitRootWarning, match=r"costs the test its power\. Use lags='bic'"):
        results = quick(BootstrapADF, detrend="ols").test(noise)
    missed = [result.name for result in results if not result.reject]
    assert np.mean([bool(results[name].notes) for name in missed]) > 0.7
    assert quick(BootstrapADF, detrend="ols", lags="bic").test(noise[:, missed]).reject.mean() > 0.9
