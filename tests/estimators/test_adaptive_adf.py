import numpy as np
import pytest
from helpers import ignore_notes, quick

from unitroot import AdaptiveADF
from unitroot.simulate import Autoregression, StudentT, VarianceBreak

pytestmark = ignore_notes


def test_adaptive_learns_tails_and_volatility(rng):
    y = Autoregression(2000, steps=VarianceBreak(0.5, 5.0, StudentT(3)))(rng)
    model = AdaptiveADF().fit(y)
    assert model.df_ in (2, 3)
    assert np.median(model.volatility_[1100:]) / np.median(
        model.volatility_[:1000]
    ) == pytest.approx(5, rel=0.2)


def test_either_trend_finds_a_line(rng):
    y = 0.3 * np.arange(200) + Autoregression(200, phi=-0.3)(rng)
    assert [quick(AdaptiveADF, trend=trend).test(y).reject for trend in ("c", "auto")] == [
        False,
        True,
    ]
