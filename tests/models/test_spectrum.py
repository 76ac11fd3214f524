"""The likelihoods behind the odds and the half-life, against dense matrices."""

import numpy as np
import pytest
from helpers import ignore_notes, no_warnings, quick
from hypothesis import given
from hypothesis import strategies as st
from registry import select
from scipy.fft import dct
from scipy.linalg import null_space
from scipy.signal import lfilter

from studies.processes import two_roots
from unitroot import AdaptiveADF, PanelADF, UnitRootWarning
from unitroot._models.description import odds
from unitroot._models.description.memory import Memory
from unitroot._models.description.persistence import MemoryFit
from unitroot._models.description.smoothness import is_interpolated
from unitroot._models.description.spectrum import CosineTransform, Spectra


def restricted_likelihood(y, covariance, terms):
    """That of orthonormal contrasts which are free of the terms, at the best variance."""
    contrasts = null_space(terms.T)
    x, v = contrasts.T @ y, contrasts.T @ covariance @ contrasts
    return -0.5 * (np.linalg.slogdet(v)[1] + len(x) * np.log(x @ np.linalg.solve(v, x)))


def terms_of(n, trend, period=1):
    t = np.arange(n)
    return np.column_stack([np.eye(period)[t % period], *([t] if trend == "ct" else [])])


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    ("first", "second", "theta"),
    [(0, 0, 0), (0.9, -0.3, 0.5), (1, 0.4, 0.8), (0.6 + 0.5j, 0.6 - 0.5j, -0.3)],
)
def test_a_spectrums_likelihood(walk, trend, first, second, theta):
    n, unit = len(walk), np.exp(-1j * np.pi * np.arange(1, len(walk)) / len(walk))
    spectrum = np.abs((1 - theta * unit) / ((1 - first * unit) * (1 - second * unit))) ** 2
    basis = dct(np.eye(n), norm="ortho", axis=0)[1:]
    expected = restricted_likelihood(walk, basis.T * spectrum @ basis, terms_of(n, trend))
    spectra = Spectra.of(n, 1, np.array([first]), np.array([second]), np.array([theta], float))
    assert CosineTransform.of(walk).likelihoods(spectra).under(trend).item() == pytest.approx(
        expected
    )


def test_it_is_exact_for_a_random_walk_under_noise(walk):
    n, theta = len(walk), 0.6
    steps = np.minimum.outer(np.arange(n), np.arange(n))
    expected = restricted_likelihood(
        walk, (1 - theta) ** 2 * steps + theta * np.eye(n), terms_of(n, "ct")
    )
    spectra = Spectra.of(n, 1, np.ones(1), np.zeros(1), np.array([theta]))
    assert CosineTransform.of(walk).likelihoods(spectra).under("ct").item() == pytest.approx(
        expected
    )


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("adjusted", [False, True])
def test_a_seasonal_walks_likelihood(walk, trend, adjusted):
    n, period = len(walk), 4
    found = odds._seasonal_walks(walk, period, adjusted=adjusted)[trend][0]
    for theta, likelihood in zip(odds._SEASONAL_THETAS, found, strict=True):
        response = lfilter([1, 0, 0, 0, -theta], [1, 0, 0, 0, -1], np.eye(n), axis=0)
        terms = terms_of(n, trend, period if adjusted else 1)
        assert likelihood == pytest.approx(
            restricted_likelihood(walk, response @ response.T, terms)
        )


@given(st.integers(10, 200), st.floats(1e-6, 1e6), st.floats(-1e3, 1e3), st.integers(0, 2**32))
def test_the_odds_do_not_depend_on_level_or_scale(n, scale, level, seed):
    y = two_roots(n, 0.5)(np.random.default_rng(seed))
    plain, moved = (odds.stationarity_odds(x, "auto", None, (4,)) for x in (y, scale * (y + level)))
    assert moved.against_faint_walks == pytest.approx(plain.against_faint_walks, abs=1e-6)


def test_a_long_series_pins_its_slow_root(rng):
    found = MemoryFit(two_roots(50_000, 0.95, noise=2.0)(rng), None).persistence("c", 0.999)
    _, low, high = found.roots
    assert 0.935 < low < 0.95 < high < 0.965


@ignore_notes
def test_a_raised_pvalue_agrees_with_the_critical_values_and_says_why(rng):
    noisy_walks = rng.normal(size=(100, 60)).cumsum(axis=0) + 2 * rng.normal(size=(100, 60))
    results = quick(AdaptiveADF, trend="auto").test(noisy_walks)
    overruled = [each for each in results if "bootstrap alone" in "".join(each.notes)]
    assert overruled
    assert not any(each.reject for each in overruled)
    assert all(each.reject == (each.statistic < each.critical_values["5%"]) for each in results)


@pytest.mark.parametrize("test", select(null="unit root", level=True))
def test_a_doubtful_rejection_warns(rng, test):
    faint = 0.2 * rng.normal(size=(60, 100)).cumsum(axis=0) + rng.normal(size=(60, 100))
    with pytest.warns(UnitRootWarning, match="random walk under noise"):
        quick(test, lags=0 if test is not AdaptiveADF else "maic").test(faint)


def test_interpolated_data_are_warned_of(rng):
    t = np.arange(41)
    panel = np.column_stack([np.interp(t, t[::5], w) for w in rng.normal(size=(30, 9))])
    with pytest.warns(UnitRootWarning, match="interpolated"):
        assert quick(PanelADF).test(panel).reject
    assert is_interpolated((1000 * panel[:, 0]).round())


@no_warnings
def test_coarse_or_trending_data_are_not_taken_for_interpolated(rng):
    for y in (rng.choice([-1, 1], 300), rng.normal(size=300).round(), 100 + rng.normal(size=300)):
        assert not is_interpolated(y.cumsum().astype(float))


def test_an_outlier_or_a_calm_stretch_is_not_taken_for_interpolation(rng):
    noise, t = rng.normal(size=120), np.arange(120)
    for y in (
        np.where(t == 50, -9999, noise),
        noise * np.where(t < 40, 300, 1),
        1.1**t * (1 + noise / 50),
    ):
        assert not is_interpolated(y)


def test_borrowed_odds_are_those_that_would_be_computed(walk):
    both, lent, other = Memory(walk, "auto"), Memory(walk.copy(), "c"), Memory(walk[::-1], "c")
    assert set(both.odds.by_trend) == {"c", "ct"}
    for memory in (lent, other):
        memory.borrow_odds(both)
    assert (lent._odds, other._odds) == (Memory(walk, "c").odds, None)
