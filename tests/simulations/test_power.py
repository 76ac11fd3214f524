"""How often a false null is rejected."""

import pytest
from helpers import ignore_notes

from studies.processes import series
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    PanelADF,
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
    rejection_rate,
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
    assert rejection_rate(estimator, process, 300, random_state=0).rate >= power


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
    found = rejection_rate(
        AdaptiveADF(n_resamples=199), series(200, steps, phi), 400, random_state=0
    )
    assert found.rate >= power - 2 * found.standard_error


def test_a_short_wide_panel_has_power():
    assert (
        rejection_rate(PanelADF(n_resamples=99), Panel(12, 100, phi=-0.2), 60, random_state=0).rate
        >= 0.9
    )
