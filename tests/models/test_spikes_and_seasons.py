import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, no_warnings, quick
from registry import LEVEL_TESTS

from unitroot import (
    AdaptiveADF,
    AutoDifferencer,
    BootstrapADF,
    EngleGranger,
    HybridADF,
    HybridLAD,
    PanelADF,
    UnitRootWarning,
)
from unitroot._core.description.differences import centre_and_scale
from unitroot._core.description.moving_average import innovations
from unitroot._core.description.volatility import tune_filter
from unitroot._models.description.spikes import find_spikes
from unitroot.simulate import Autoregression, VarianceBreak

MONTHS = pd.date_range("2010", periods=120, freq="MS")
Y = pd.Series(100 + np.random.default_rng(3).normal(size=120).cumsum(), MONTHS)
PEAK = 15 * (np.arange(120) % 12 == 11)


def coded(y):
    return y.mask(np.isin(np.arange(120), [30, 75]), -999)


@ignore_notes
@pytest.mark.parametrize("test", LEVEL_TESTS)
def test_a_verdict_that_hangs_on_a_code_names_its_dates(test):
    clean, spoilt = (quick(test, lags=0).test(y) for y in (Y, coded(Y)))
    named = any("(2012-07-01, 2016-04-01)" in note for note in spoilt.notes)
    assert named == (spoilt.reject != clean.reject and (spoilt.reject or spoilt.mean_reverting))
    assert named or test not in (HybridADF, HybridLAD, BootstrapADF)


def test_codes_in_the_differencer_a_panel_and_a_pair(rng):
    with pytest.warns(UnitRootWarning, match="hangs on a few spikes.*2012-07-01"):
        AutoDifferencer(random_state=0).fit(coded(Y))
    other = coded(Y + rng.normal(size=120).cumsum()).to_numpy()[::-1]
    frame = pd.DataFrame({"a": coded(Y), "b": other})
    for test in (quick(PanelADF, lags=0), quick(EngleGranger, lags=0)):
        with pytest.warns(UnitRootWarning, match="'a' at 2012-07-01"):
            test.test(frame)


@no_warnings
def test_spikes_that_decide_nothing_are_not_warned_of(rng):
    assert quick(HybridADF).test(coded(pd.Series(rng.normal(size=120)))).reject


def test_a_wild_stretch_holds_no_spikes(rng):
    found = [
        find_spikes(Autoregression(200, steps=VarianceBreak())(rng))[0].size for _ in range(200)
    ]
    assert np.count_nonzero(found) <= 6


@pytest.mark.parametrize("test", LEVEL_TESTS)
def test_a_season_is_taken_out_or_warned_of(test):
    with pytest.warns(UnitRootWarning, match="Set period=12"):
        assert quick(test, period=None).test(Y + PEAK).period is None
    with pytest.warns(UnitRootWarning, match="Set period=12"):
        quick(test, period="auto").test((Y + PEAK).to_numpy())
    found = quick(test, period="auto").test(Y + PEAK)
    assert tuple(found) == pytest.approx(tuple(quick(test, period=12).test(Y)))
    assert (found.period, found.settings["period"]) == (12, 12)
    assert "period 12" in str(found)
    assert quick(test, period="auto").test(Y).period is None


@no_warnings
def test_walks_and_noise_show_no_season(rng):
    steps = rng.normal(size=(120, 300))
    for X in (steps, steps.cumsum(axis=0)):
        assert not any(fit.notes for fit in AdaptiveADF().fit(X)._fits.values())


def test_a_pattern_needs_two_cycles_and_some_noise():
    with pytest.raises(ValueError, match="too few for period=12"):
        HybridADF(period=12).fit(Y[:20])
    with pytest.raises(ValueError, match="exact"):
        HybridADF(period=12).fit(PEAK + 0.1 * np.arange(120))


@pytest.mark.parametrize("lag", [1, 4])
def test_innovations_are_those_of_a_cholesky_factor(rng, lag):
    steps, theta = rng.normal(size=30), -0.7
    covariance = (1 + theta**2) * np.eye(30) + theta * (np.eye(30, k=lag) + np.eye(30, k=-lag))
    expected = np.linalg.solve(np.linalg.cholesky(covariance), steps)
    np.testing.assert_allclose(innovations(steps, np.array([theta]), lag)[0], expected)


@pytest.mark.parametrize("n", [10, 11, 500])
def test_medians_of_tied_values(rng, n):
    values = rng.integers(-5, 5, n).cumsum() * 1.0
    drift = np.sort(np.diff(values))[(n - 1) // 2]
    assert centre_and_scale(values, 2)[:2] == (
        np.sort(values - drift * np.arange(n))[n // 2],
        drift,
    )


def test_the_filter_is_the_likeliest_of_its_grid(rng):
    from scipy import stats

    errors = VarianceBreak(0.5, 3.0)(rng, 200) * rng.standard_t(4, 200)

    def fitted(df, gain):
        def pull(e, v):
            return e**2 if df == np.inf else (df + 1) * e**2 / (df + e**2 / v)

        v, variances = 1.0, []
        for _ in range(500):
            v = np.mean(pull(errors, v))
        for e in (*errors[::-1], *errors):
            variances.append(v)
            v = max(v + gain * (pull(e, v) - v), 0.05**2)
        scales = np.sqrt(variances[200:])
        return (
            stats.t(df).logpdf(errors / scales).sum()
            - np.log(scales).sum()
            - 2 * (gain > 0)
            - 2 * (df < np.inf),
            df,
            gain,
            scales,
        )

    choices = (np.inf, 10.0, 5.0, 3.0, 2.0, 1.0)
    _, *best, scales = max(
        (fitted(df, gain) for df in choices for gain in (0, 0.03, 0.06, 0.12, 0.24)),
        key=lambda fit: fit[0],
    )
    *found, own = tune_filter(errors, choices)
    assert found == best
    np.testing.assert_allclose(own, scales, rtol=1e-3)


def test_the_stretch_before_an_early_jump_is_no_spike_but_a_code_there_is():
    values = Y.to_numpy()
    is_early = np.arange(len(values)) < 2
    assert not find_spikes(values - 30 * is_early)[0].size
    assert find_spikes(np.where(is_early, -999, values))[0].tolist() == [0, 1]
