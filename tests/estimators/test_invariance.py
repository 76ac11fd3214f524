import numpy as np
import pytest
from helpers import each_test, ignore_notes, quick
from hypothesis import given, settings
from hypothesis import strategies as st

from unitroot import BootstrapADF, BootstrapLAD, ELUnitRoot, HybridADF, HybridLAD

pytestmark = ignore_notes


def assert_same(first, second, tolerance=1e-5):
    assert first.lags == second.lags
    assert first.statistic == pytest.approx(second.statistic, rel=tolerance, abs=1e-9)
    assert first.pvalue == pytest.approx(second.pvalue, rel=tolerance)


@each_test
@pytest.mark.parametrize("lags", ["maic", 2])
@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize(("level", "unit"), [(1e9, 1), (0, 1e-9), (-3e150, 1e150), (0, 1e-150)])
def test_level_and_units_do_not_matter(walk, test, lags, rounded, level, unit):
    y = (2 * walk).round() if rounded else walk
    assert_same(quick(test, lags=lags).test(level + unit * y), quick(test, lags=lags).test(y))


@pytest.mark.parametrize(
    "estimator",
    [
        *(quick(test, trend="ct") for test in (HybridADF, HybridLAD, BootstrapADF, BootstrapLAD)),
        quick(ELUnitRoot, trend="ct", centering="profile"),
    ],
    ids=repr,
)
def test_an_added_line_does_not_matter(walk, estimator):
    assert_same(estimator.test(walk + 1e6 - 1e4 * np.arange(len(walk))), estimator.test(walk))


@each_test
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), level=st.floats(-1e4, 1e4), exponent=st.floats(-100, 100))
def test_any_affine_change(test, seed, level, exponent):
    y = np.random.default_rng(seed).standard_t(3, 80).cumsum()
    assert_same(quick(test).test((y + level) * 10**exponent), quick(test).test(y))


@each_test
def test_a_column_is_the_same_alone_or_in_a_frame(walks, test):
    for column, result in zip(walks.T, quick(test).test(walks), strict=True):
        assert tuple(result) == tuple(quick(test).test(column))
