"""What the two hybrid bootstrap tests share."""

import numpy as np
import pytest
from helpers import best, ignore_notes, quick

from unitroot import HybridADF, HybridLAD
from unitroot.simulate import ARMA, Autoregression

pytestmark = [ignore_notes, pytest.mark.parametrize("test", [HybridADF, HybridLAD])]


def test_over_differenced_noise_is_rejected(test, rng):
    noise = np.diff(rng.normal(size=(201, 20)), axis=0)
    assert quick(test, lags=4).test(noise).reject.all()


def test_singular_replicates_are_redrawn_and_counted(test, walk):
    result = quick(test, lags=1, n_resamples=999).test(walk[:10])
    assert result.n_redraws > 0
    assert np.isfinite(result.null_distribution).all()


def test_grid_search_finds_the_lag_order(test, rng):
    process = Autoregression(600, steps=ARMA(ar=[0.5, -0.4]))
    chosen = [best(test(), {"lags": range(6)}, process(rng))["lags"] for _ in range(20)]
    assert min(chosen) == np.bincount(chosen).argmax() == 2
