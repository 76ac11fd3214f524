"""How often a false null is rejected."""

import pytest
from helpers import ignore_notes
from sizes import assert_size, margin, rate_of

from studies.processes import series
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapLAD,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    PanelLAD,
    SetarRBB,
)
from unitroot.simulate import (
    Autoregression,
    BandThreshold,
    Cauchy,
    CommonFactor,
    Panel,
    StableTailed,
)

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize(
    ("estimator", "process", "power"),
    [
        (
            ELUnitRoot(lags=0),
            Autoregression(300, phi=-0.05, steps=StableTailed(1.5), level=100),
            0.9,
        ),
        (HybridLAD(n_resamples=99), Autoregression(200, phi=-0.05, steps=Cauchy()), 0.9),
        (HybridADF(n_resamples=99), Autoregression(200, phi=-1), 0.95),
        (BootstrapADF(n_resamples=99), Autoregression(200, phi=-0.1), 0.85),
        (SetarRBB(regimes=3, n_resamples=99), BandThreshold(250, phi=-0.2, level=100), 0.7),
        (PanelLAD(n_resamples=99), Panel(100, 5, phi=-0.1, steps=CommonFactor()), 0.7),
    ],
    ids=lambda value: type(value).__name__,
)
def test_power(estimator, process, power):
    assert rate_of(estimator, process, 300) >= power


@pytest.mark.parametrize(
    ("steps", "phi", "power"),
    [
        ("normal", -0.05, 0.55),
        ("t(3)", -0.05, 0.76),
        ("Cauchy", -0.5, 0.95),
        ("GARCH", -0.5, 0.95),
        ("variance break", -1, 0.85),
    ],
)
def test_adaptive_power(steps, phi, power):
    rate = rate_of(AdaptiveADF(n_resamples=199), series(200, steps, phi), 400)
    assert rate >= power - margin(400, rate)


@pytest.mark.parametrize("test", [HybridADF, HybridLAD, BootstrapLAD, SetarRBB])
def test_a_difference_based_bootstrap_loses_power(test):
    """Both see the same series and the same draws."""
    usual, other = (
        rate_of(test(lags=1, n_resamples=99, residuals=each), Autoregression(50, phi=-0.4), 1500)
        for each in ("regression", "differences")
    )
    assert 0.3 < other < usual


def test_a_difference_based_panel_keeps_its_size_and_loses_power():
    def estimator(residuals):
        return PanelLAD(lags=0, n_resamples=99, residuals=residuals)

    assert_size(estimator("differences"), Panel(100, 3))
    pulled = Panel(40, 3, phi=-0.2)  # both see the same panels and the same weights
    usual, other = (rate_of(estimator(each), pulled, 700) for each in ("regression", "differences"))
    assert 0.3 < other < usual
