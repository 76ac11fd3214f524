"""Sizes on seasonal data."""

import pytest
from helpers import ignore_notes
from registry import LEVEL_TESTS
from sizes import assert_costly_size, assert_size

from studies.processes import seasonal, series, with_peak
from unitroot import BootstrapHEGY, BootstrapKPSS

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize("test", [test for test in LEVEL_TESTS if test is not BootstrapKPSS])
def test_five_years_of_months_with_a_peak(test):
    assert_size(test(period=12), with_peak(series(60), 12), 1000)


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (BootstrapHEGY(period=4), seasonal(120, 4)),
        (BootstrapHEGY(period=12), seasonal(144, 12, wild_season=4)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_hegy_size(estimator, process):
    assert_costly_size(estimator, process)
