"""What must not change a result."""

import pickle

import numpy as np
import pytest
from helpers import ignore_notes, quick
from hypothesis import given, settings
from hypothesis import strategies as st
from registry import BOOTSTRAP_TESTS, REGISTRY, SERIES_TESTS, TESTS, build, data_for

from unitroot import AdaptiveADF, BreakADF, ELUnitRoot

pytestmark = ignore_notes


def assert_same(first, second, tolerance=1e-5):
    assert first.lags == second.lags
    assert first.statistic == pytest.approx(second.statistic, rel=tolerance, abs=1e-9)
    assert first.pvalue == pytest.approx(second.pvalue, rel=tolerance)


@pytest.mark.parametrize("test", SERIES_TESTS)
@pytest.mark.parametrize("choose", [True, False])
@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize(("level", "unit"), [(1e9, 1), (0, 1e-9), (-3e150, 1e150), (0, 1e-150)])
def test_level_and_units_do_not_matter(walk, test, choose, rounded, level, unit):
    y = (2 * walk).round() if rounded else walk
    lags = REGISTRY[test].lag_rule if choose else 2
    assert_same(build(test, lags=lags).test(level + unit * y), build(test, lags=lags).test(y))


@pytest.mark.parametrize(
    "estimator",
    [*map(build, TESTS), *(build(AdaptiveADF, trend=trend) for trend in ("ct", "auto"))],
    ids=repr,
)
def test_a_moderate_change_of_units_keeps_six_digits(walk, walks, estimator):
    data = walk[:, None] if type(estimator) in SERIES_TESTS else walks
    result = estimator.test(data_for(type(estimator), data))
    assert tuple(estimator.test(data_for(type(estimator), 1e6 + 1e3 * data))) == pytest.approx(
        tuple(result), rel=1e-6
    )
    if type(estimator) in BOOTSTRAP_TESTS:  # a count of replicates, which rounding cannot move
        assert pickle.loads(pickle.dumps(estimator)).test().pvalue == result.pvalue


@pytest.mark.parametrize(
    "estimator",
    [
        *(build(test, trend="ct") for test in SERIES_TESTS if "ct" in REGISTRY[test].trends),
        quick(ELUnitRoot, trend="ct", centering="profile"),
        quick(BreakADF),
    ],
    ids=repr,
)
def test_an_added_line_does_not_matter(walk, estimator):
    assert_same(estimator.test(walk + 1e6 - 1e4 * np.arange(len(walk))), estimator.test(walk))


@pytest.mark.parametrize("test", SERIES_TESTS)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), level=st.floats(-1e4, 1e4), exponent=st.floats(-100, 100))
def test_any_affine_change(test, seed, level, exponent):
    y = np.random.default_rng(seed).standard_t(3, 80).cumsum()
    assert_same(build(test).test((y + level) * 10**exponent), build(test).test(y))


@pytest.mark.parametrize("test", SERIES_TESTS)
def test_a_column_is_the_same_alone_or_in_a_frame(walks, test):
    for column, result in zip(walks.T, build(test).test(walks), strict=True):
        assert tuple(result) == tuple(build(test).test(column))
