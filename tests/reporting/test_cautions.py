"""Where the data reveal one of a test's limits, it says so."""

import numpy as np
import pytest
from helpers import ignore_notes, quick
from registry import LEVEL_TESTS, REGISTRY
from sizes import results_of

from unitroot import (
    BootstrapADF,
    BootstrapLAD,
    HybridADF,
    HybridLAD,
    PanelLAD,
    SetarRBB,
    UnitRootWarning,
)
from unitroot.simulate import ARMA, Autoregression, Normal, Panel, VarianceBreak


@pytest.mark.parametrize("test", [HybridLAD, BootstrapLAD])
def test_mostly_unchanged_data_point_to_least_squares(rng, test):
    with pytest.warns(UnitRootWarning, match="HybridADF"):
        result = quick(test).test((0.2 * rng.normal(size=300)).cumsum().round())
    assert (result.statistic, result.reject) == (0, False)


@pytest.mark.parametrize("test", [test for test in LEVEL_TESTS if "n" in REGISTRY[test].trends])
def test_a_far_start_without_a_constant_warns(walk, test):
    with pytest.warns(UnitRootWarning, match="starts far from it"):
        quick(test, trend="n").test(walk + 100)


@pytest.mark.slow
@ignore_notes
@pytest.mark.parametrize(
    ("test", "options", "steps"),
    [
        *((test, {}, ARMA(ma=-0.8)) for test in (HybridADF, HybridLAD, BootstrapLAD)),
        *((test, {}, VarianceBreak()) for test in (HybridADF, HybridLAD, PanelLAD)),
        *((test, {}, VarianceBreak()) for test in (BootstrapLAD, SetarRBB)),
        (BootstrapADF, {"bootstrap": "sieve", "detrend": "ols"}, VarianceBreak()),
        *((test, {"lags": 8}, Normal()) for test in (HybridADF, HybridLAD, PanelLAD)),
    ],
)
def test_false_rejections_at_known_limits_mostly_carry_a_warning(rng, test, options, steps):
    process = Panel(200, 3, steps=steps) if test is PanelLAD else Autoregression(200, steps=steps)
    estimator = quick(test, random_state=rng, **options)
    if test is PanelLAD:
        results = [estimator.test(process(rng)) for _ in range(400)]
    else:
        results = results_of(estimator, process, 400)
    assert np.mean([result.reject and not result.notes for result in results]) < 0.05


@ignore_notes
@pytest.mark.parametrize("test", [HybridADF, HybridLAD, PanelLAD])
def test_true_rejections_on_ordinary_data_mostly_carry_none(rng, test):
    process = Panel(200, 3, phi=-0.1) if test is PanelLAD else Autoregression(200, phi=-0.1)
    results = [quick(test, random_state=rng).test(process(rng)) for _ in range(100)]
    assert np.mean([bool(result.notes) for result in results if result.reject]) < 0.05
