import numpy as np
import oracles
import pytest

from unitroot._core.threshold.wald import scan_thresholds
from unitroot._models.regression.threshold import Scan
from unitroot.simulate import BandThreshold, StableTailed

SERIES = {
    "continuous": lambda rng: rng.normal(size=60).cumsum(),
    "tied": lambda rng: (2 * rng.normal(size=90)).cumsum().round(),
    "few values": lambda rng: rng.integers(0, 4, 60) * 1.0,
    "clustered": lambda rng: rng.normal(size=70) + 300 * (np.arange(70) > 35),
}


@pytest.mark.parametrize("kind", SERIES)
@pytest.mark.parametrize("regimes", [2, 3])
@pytest.mark.parametrize("lags", [0, 3])
def test_scan_equals_a_regression_at_every_split(rng, kind, regimes, lags):
    y = SERIES[kind](rng)
    expected = oracles.threshold_statistics(y, lags, regimes, 5)
    below, _, profile, (low, high) = scan_thresholds(y, Scan(regimes, lags, 5))
    assert below.tolist() == sorted({pair[0] for pair in expected})
    for side in (0, 1):
        best = [max(w for pair, w in expected.items() if pair[side] == cut) for cut in below]
        np.testing.assert_allclose(profile[:, side], best, rtol=1e-7)
    assert expected[below[low], below[high]] == pytest.approx(max(expected.values()))


def all_pairs(y, lags, min_size):
    """Every pair's statistic at once, from explicit projections, for series without ties."""
    X, d = oracles.design(y, lags, "c")
    level, cuts = X[:, 0], np.sort(X[:, 0])[min_size - 1 : -min_size]
    basis = np.linalg.qr(X[:, 1:])[0]
    lower, upper, e = (
        z - z @ basis @ basis.T
        for z in (level * (level <= cuts[:, None]), level * (level > cuts[:, None]), d)
    )
    a, b, c = (lower**2).sum(axis=1)[:, None], (upper**2).sum(axis=1), lower @ upper.T
    u, v = (lower @ e)[:, None], upper @ e
    gain = np.triu((u**2 * b + v**2 * a - 2 * u * v * c) / (a * b - c**2))
    return len(y) * gain / (e @ e - gain)


@pytest.mark.parametrize("seed", range(12))
def test_pruning_loses_no_pair_on_long_series(seed):
    rng = np.random.default_rng(seed)
    process = BandThreshold(900, phi=-0.1 * (seed % 2), steps=StableTailed(1 + seed % 3))
    y, lags = process(rng), seed % 4
    expected = all_pairs(y, lags, 10)
    profile = scan_thresholds(y, Scan(3, lags, 10))[2]
    np.testing.assert_allclose(profile[:, 0], expected.max(axis=1), rtol=1e-6)
    np.testing.assert_allclose(profile[:, 1], expected.max(axis=0), rtol=1e-6)
