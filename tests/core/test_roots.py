import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from unitroot._core.description.roots import roots_within


@given(st.integers(0, 2**32), st.integers(1, 50), st.floats(0.9, 1.1))
def test_it_agrees_with_the_roots_themselves(seed, order, radius):
    rng = np.random.default_rng(seed)
    ar = rng.normal(size=order) * rng.uniform(0, 1.5) / np.sqrt(order)
    largest = np.abs(np.roots(np.append(1, -ar))).max()
    assume(abs(largest - radius) > 1e-9)
    assert roots_within(ar, radius) == (largest < radius)


@pytest.mark.parametrize("excess", [-1e-7, 1e-7])
def test_a_root_beside_the_circle_is_placed(excess):
    roots = [1 + excess, 0.9, -0.95, 0.7 + 0.7j, 0.7 - 0.7j]
    assert roots_within(-np.poly(roots)[1:], 1) == (excess < 0)


def test_no_lags_are_stable_and_nan_is_not():
    assert roots_within(np.empty(0), 1)
    assert not roots_within(np.array([0.1, np.nan]), 1)
