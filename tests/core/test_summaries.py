"""The compiled summaries of a series against plain NumPy and SciPy."""

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from unitroot._core.description.differences import gls_projector
from unitroot._core.description.ranks import (
    centred_ranks,
    kth_largest,
    rank_excursion,
    smallest_ranks,
)
from unitroot._core.description.seasons import within_seasons

tied_values = st.lists(st.integers(-5, 5), min_size=2, max_size=40).map(
    lambda x: np.array(x, float)
)


@given(tied_values)
def test_ranks(values):
    np.testing.assert_array_equal(centred_ranks(values), rankdata(values) - (len(values) + 1) / 2)
    lowest = rankdata(values, "min")
    excursion = np.abs(np.cumsum(lowest - lowest.mean())).max()
    assert rank_excursion(values) * lowest.std() * len(values) ** 0.5 == pytest.approx(excursion)
    both = np.column_stack([values, -values])
    for k in range(1, len(values) + 1):
        np.testing.assert_array_equal(kth_largest(both, k), np.sort(both, axis=0)[-k])
    expected = (rankdata(both, "max", axis=0) / [0.7, 0.3] / len(values)).min(axis=1)
    np.testing.assert_allclose(smallest_ranks(both, [0.7, 0.3], 1e-9), expected)


def test_within_seasons(rng):
    rows, ticks = rng.normal(size=(2, 30)), np.sort(rng.choice(50, 30, replace=False)) - 3
    dummies = np.eye(7)[ticks % 7]
    expected = [row - dummies @ oracles.ols(dummies, row) for row in rows]
    np.testing.assert_allclose(within_seasons(rows, ticks, 7), expected, atol=1e-12)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("root", [0, 0.9])
def test_the_weighted_gls_projector(rng, walk, trend, root):
    weights, z = rng.uniform(0.1, 1, len(walk)), oracles.terms(len(walk), trend)
    quasi = [np.concatenate([each[:1], each[1:] - root * each[:-1]]) for each in (z, walk)]
    found = gls_projector(weights, z.shape[1], root) @ walk
    np.testing.assert_allclose(found[: z.shape[1]], oracles.ols(*quasi, weights))
