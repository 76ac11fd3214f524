import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from unitroot._core.lad.fit import fit_lad
from unitroot._core.lad.pooled import fit_pooled
from unitroot._core.replicates.kernel import Status

KINDS = ["continuous", "integers", "mostly zero", "cents", "repeated", "scales", "exact", "heavy"]


def problem(kind, rng):
    n, k = rng.choice([3, 8, 15, 40, 120, 300]), rng.integers(1, 9)
    X, y = rng.normal(size=(n, k)), rng.standard_t(2, size=n)
    if kind in ("integers", "mostly zero", "cents"):
        X, y = rng.integers(-1, 2, (n, k)) * 1.0, rng.integers(0, 3, n) * 1.0
    if kind == "mostly zero":
        y *= rng.random(n) < 0.1
    elif kind == "cents":
        X, y = 10 + X / 100, y / 100
    elif kind == "repeated":
        rows = rng.integers(0, n // 3, n)
        X, y = X[rows], y[rows]
    elif kind == "scales":
        X, y = X * 10 ** rng.uniform(-8, 12, k), y * 10 ** rng.uniform(-8, 12)
    elif kind == "exact":
        y = X @ rng.normal(size=k) + y * (rng.random(n) < 0.2)
    elif kind == "heavy":
        X, y = rng.standard_cauchy((n, k)) ** 2, rng.standard_cauchy(n) ** 3
    weights = [np.ones(n), rng.integers(0, 3, n) * 1.0, rng.exponential(size=n)][rng.integers(3)]
    weights[0] = 1
    return X, y, weights, bool(rng.integers(2))


def assert_optimal(X, y, weights, coef):
    ours, theirs = (weights @ np.abs(y - X @ c) for c in (coef, oracles.lad(X, y, weights)))
    rounding = 1e-13 * (weights @ (np.abs(y) + np.abs(X) @ np.abs(coef)) + np.abs(y).max())
    assert ours <= theirs * (1 + 1e-9) + rounding


@pytest.mark.parametrize("kind", KINDS)
def test_reaches_the_objective_of_highs(kind):
    for seed in range(400):
        X, y, weights, intercept = problem(kind, np.random.default_rng(seed))
        status, coef, rank = fit_lad(X, y, weights, intercept)
        full = np.column_stack([np.ones(len(y)), X]) if intercept else X
        assert_optimal(full, y, weights, coef)
        used = full[weights > 0]
        assert rank == np.linalg.matrix_rank(used / np.maximum(np.abs(used).max(axis=0), 1e-300))
        assert status == (Status.SOLVED if rank == full.shape[1] else Status.SINGULAR)


@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize(("n", "k"), [(10_000, 3), (1500, 25)])
def test_large_problems(rng, n, k, rounded):
    X, y = 3 * rng.normal(size=(n, k)), rng.standard_t(2, n)
    if rounded:
        X, y = X.round(), y.round()
    status, coef, _ = fit_lad(X, y)
    assert status == Status.SOLVED
    assert_optimal(X, y, np.ones(n), coef)


@pytest.mark.parametrize("kind", ["continuous", "integers", "repeated"])
def test_any_start_ends_at_the_same_point_even_among_ties(kind):
    for seed in range(200):
        rng = np.random.default_rng(seed)
        X, y, weights, intercept = problem(kind, rng)
        _, cold, _ = fit_lad(X, y, weights, intercept)
        _, warm, _ = fit_lad(X, y, weights, intercept, 100 * rng.normal(size=len(cold)))
        np.testing.assert_allclose(warm, cold, atol=1e-8)


@given(arrays(float, (12, 4), elements=st.integers(-2, 2)))
def test_small_integer_problems(table):
    status, coef, _ = fit_lad(table[:, 1:], table[:, 0])
    assert status != Status.FAILED
    assert_optimal(table[:, 1:], table[:, 0], np.ones(12), coef)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_data_that_are_not_finite_fail(bad):
    assert fit_lad(np.ones((3, 1)), np.array([1, bad, 2]))[0] == Status.FAILED


@pytest.mark.parametrize("ties", [False, True])
def test_pooled_objective_equals_that_of_highs(ties):
    for seed in range(300):
        rng = np.random.default_rng(seed)
        trend, units = rng.choice(["n", "c", "ct"]), []
        for _ in range(rng.integers(1, 7)):
            y = rng.standard_t(3, rng.integers(30, 80)).cumsum()
            units.append(oracles.design(y.round() if ties else y, rng.integers(3), trend))
        status, shared, own = fit_pooled([X.T.copy() for X, _ in units], [d for _, d in units])
        assert status == Status.SOLVED
        d = np.concatenate([d for _, d in units])
        dense = oracles.pooled_design([X for X, _ in units])
        assert_optimal(dense, d, np.ones(len(d)), np.concatenate([[shared], *own]))
