"""The estimators, and ways to run them quickly."""

import pytest

from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapKPSS,
    BootstrapLAD,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    SetarRBB,
)
from unitroot._engine.driver import draw_key

BOOTSTRAPS = [HybridADF, HybridLAD, BootstrapADF, BootstrapLAD, SetarRBB]
UNIVARIATE = [*BOOTSTRAPS, ELUnitRoot]
LEVEL_TESTS = [*UNIVARIATE, AdaptiveADF, BootstrapKPSS, BreakADF, BubbleADF]

no_warnings = pytest.mark.filterwarnings("error")
each_test = pytest.mark.parametrize("test", UNIVARIATE)
ignore_notes = pytest.mark.filterwarnings("ignore::unitroot.UnitRootWarning")


def quick(test, **parameters):
    """A seeded estimator with few resamples."""
    resamples = {} if test is ELUnitRoot else {"n_resamples": 99}
    return test(**{"random_state": 0, **resamples, **parameters})


def rebuilt(rebuilder, count):
    """The series of the first replicates, at seed 0."""
    return [rebuilder.rebuilt_series(draw_key(0), b) for b in range(count)]
