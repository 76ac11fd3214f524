"""The compiled summaries of a series against plain NumPy and SciPy."""

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from unitroot._core.description import differences, ranks
from unitroot._core.description.differences import gls_projector, medians_around
from unitroot._core.description.ranks import (
    centred_ranks,
    kth_largest,
    rank_excursion,
    smallest_ranks,
)
from unitroot._core.description.seasons import within_seasons
from unitroot._core.likelihood.scores import bounded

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
    np.testing.assert_allclose(smallest_ranks(both.T.copy(), [0.7, 0.3], 1e-9), expected)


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


@given(st.integers(0, 1000), st.integers(3, 200), st.sampled_from([0, 1, 9]))
def test_order_statistics_are_numpys(seed, n, decimals):
    values = np.random.default_rng(seed).normal(size=n).round(decimals)
    sizes, moves = np.abs(values), np.abs(np.diff(values))
    assert differences.median(values) == np.median(values)
    assert differences.nth_smallest_size(values, n // 3) == np.sort(sizes)[n // 3]
    assert differences.largest_size(values) == sizes.max()
    assert differences.median_nonzero_difference(values, 0, 0) == (
        np.median(moves[moves > 0]) if moves.any() else 0
    )
    assert ranks.count_beyond(values, 0, 0) == ((values <= 0).sum(), (values >= 0).sum())
    np.testing.assert_array_equal(bounded(values), values / np.sqrt(1 + values**2))


def test_block_weights_and_the_union_are_numpys(rng):
    values = rng.normal(size=103)
    scales = np.sort(np.abs(values[:100]).reshape(5, 20))[:, 13]
    expected = (scales.min() / scales).repeat([20, 20, 20, 20, 23])
    np.testing.assert_array_equal(differences.block_weights(values, 5), expected)
    pairs = values[:100].reshape(50, 2)
    sizes = np.abs(np.sort(pairs, axis=0)[2])
    smallest, found = ranks.smallest_scaled(pairs, 2, 0)
    np.testing.assert_array_equal([*smallest, *found], [*(pairs / sizes).min(axis=1), *sizes])


@pytest.mark.parametrize(("n", "before", "after"), [(2, 3, 3), (5, 10, 9), (60, 3, 3), (60, 10, 9)])
def test_medians_around(rng, n, before, after):
    values = rng.normal(size=n)
    padded = np.pad(values, (before, after), "reflect")
    expected = [np.median(padded[at : at + before + 1 + after]) for at in range(n)]
    np.testing.assert_array_equal(medians_around(values, np.arange(n), before, after), expected)
