"""The kernels of the error correction model, against plain loops and eigenproblems."""

from dataclasses import replace
from functools import partial

import numpy as np
import oracles
import pytest
from helpers import combinations
from scipy.linalg import eigh

from studies.processes import GROWTH, cointegrated
from unitroot._engine.driver import Bootstrap
from unitroot._models.cointegration.error_correction import ErrorCorrection
from unitroot._models.cointegration.fixed_terms import FixedTerms
from unitroot._models.cointegration.reduced_rank import ProductMoments, regression_relation
from unitroot._models.cointegration.system import TRENDS, System

N, COUNT = 93, 6  # more rows than the kernel takes at once


def arrays(Y, lags, trend, period):
    """The differences, the lagged levels with any restricted term, and all other regressors."""
    diffs, t = np.diff(Y, axis=0), np.arange(lags + 1, len(Y))
    ones = np.ones(len(t))
    restricted = {"c": [ones], "ct": [t - 1 - (len(Y) - 1) / 2]}.get(trend, [])
    others = [
        np.empty((len(t), 0)),
        *(diffs[lags - j : len(diffs) - j] for j in range(1, lags + 1)),
    ]
    others += [ones] * (trend in ("drift", "ct"))
    others += [(t % period == season) - 1 / period for season in range((period or 1) - 1)]
    return diffs[lags:], np.column_stack([Y[lags:-1], *restricted]), np.column_stack(others)


def each_eigenvalue_statistic(Y, lags, trend, period, weights=1.0):
    diffs, levels, others = (each * weights for each in arrays(Y, lags, trend, period))
    r0, r1 = (each - others @ np.linalg.pinv(others) @ each for each in (diffs, levels))
    values = eigh(r0.T @ r1 @ np.linalg.solve(r1.T @ r1, r1.T @ r0), r0.T @ r0, eigvals_only=True)
    return -len(diffs) * np.log(1 - values[::-1])


def replicate(Y, relations, lags, trend, period, number, path=0.0):
    diffs, levels, others = arrays(Y, lags, trend, period)
    design = np.column_stack([levels @ relations, others])
    coef = np.linalg.pinv(design) @ (diffs - path)
    signs = (oracles.weights(number, len(diffs)) - 1)[:, None]
    shocks = path + (diffs - path - design @ coef) * signs
    rebuilt = Y.copy()
    for row, shock in enumerate(shocks):
        _, levels, others = arrays(rebuilt, lags, trend, period)
        step = np.append(levels[row] @ relations, others[row]) @ coef + shock
        rebuilt[row + lags + 1] = rebuilt[row + lags] + step
    return rebuilt


def fitted(rng, count, rank, lags, trend, period):
    system = System.of(cointegrated(N, count, 1)(rng).T, np.arange(N), trend, period)
    vectors = ProductMoments.of(system.factor(system.error_correction(lags)), count).canonical()[1]
    return ErrorCorrection.fit(system, lags, vectors[:, :rank])


def run(make_kernel):
    return Bootstrap.start(0, COUNT, None, verbose=False).run(make_kernel)


@pytest.mark.parametrize(
    "case", list(combinations(trend=TRENDS, lags=[0, 2], period=[None, 4])), ids=str
)
@pytest.mark.parametrize(("count", "rank"), [(2, 0), (3, 1), (9, 4)])
def test_rank_statistics(rng, count, rank, case):
    model = fitted(rng, count, rank, **case)
    Y = model.system.levels.T
    each = np.array(
        [
            each_eigenvalue_statistic(replicate(Y, model.relations, number=b, **case), **case)
            for b in range(COUNT)
        ]
    )
    trace, largest = (run(partial(model.rank_kernel, trace=t))[:, 0] for t in (True, False))
    np.testing.assert_allclose(trace, each[:, rank:].sum(axis=1), rtol=1e-7)
    np.testing.assert_allclose(largest, each[:, rank], rtol=1e-7)


@pytest.mark.parametrize("trend", ["drift", "ct"])
def test_weighted_statistics_of_replicates_with_a_path(rng, trend):
    values = cointegrated(N, 3, 1, "variance break", drifts=[GROWTH["stops"]] * 2)(rng)
    system, case = (
        System.of(values.T + np.arange(N) ** 2 / 20, np.arange(N), trend, 4),
        (1, trend, 4),
    )
    relations = np.eye(4 if trend == "ct" else 3, 1)
    model = ErrorCorrection.fit(system, 1, relations, keeps_path=True)
    assert model.path.any()
    weights = system.weights[2:, None]
    for b, found in enumerate(run(partial(model.rank_kernel, trace=True, weighted=True))[:, 0]):
        Y = replicate(system.levels.T, relations, *case, b, model.path.T)
        assert found == pytest.approx(each_eigenvalue_statistic(Y, *case, weights)[1:].sum())


def test_dynamic_ols(rng):
    model = fitted(rng, 3, 1, 1, "drift", None)
    factors = run(partial(model.factor_kernel, model.system.dynamic_ols(2))).reshape(COUNT, 3, 3)
    for number, relation in enumerate(regression_relation(factors)):
        Y = replicate(model.system.levels.T, model.relations, 1, "drift", None, number)
        t = np.arange(3, N - 2)
        around = [Y[t + j, 1:] - Y[t + j - 1, 1:] for j in range(-2, 3)]
        coef = oracles.ols(np.column_stack([Y[t, 1:], *around, np.ones(len(t))]), Y[t, 0])
        np.testing.assert_allclose(relation[:, 0], [1, *-coef[:2]], rtol=1e-7)


@pytest.mark.parametrize(("breaks", "lags"), [((25, 53), 0), ((9, 25, 53, 69, 88), 1)])
def test_a_block_of_breaks_may_be_wider_than_the_lags(rng, breaks, lags):
    values = cointegrated(N, 2, 1)(rng).T
    system = System.of(values, np.arange(N), "c", None, FixedTerms(values[:0], breaks))
    regression = system.error_correction(lags)
    model = ErrorCorrection.fit(system, lags, np.eye(3 + len(breaks), 0))
    for number, found in enumerate(run(partial(model.factor_kernel, regression))):
        levels, signs = system.levels.copy(), oracles.weights(number, N - lags - 1) - 1
        of_lags, of_terms = np.split(model.of_diffs, [2 * lags], axis=1)
        steps = of_terms @ system.terms(regression.dates) + model.residuals * signs
        for t, step in enumerate(steps.T, lags + 1):
            lagged = np.diff(levels[:, t - lags - 1 : t])[:, ::-1].T.ravel()
            levels[:, t] = levels[:, t - 1] + of_lags @ lagged + step
        expected = replace(system, levels=levels).factor(regression)
        factor = found.reshape(expected.shape)
        np.testing.assert_allclose(factor @ factor.T, expected @ expected.T, atol=1e-7)
