"""The hybrid bootstraps against plain versions on the same weights."""

import numpy as np
import oracles
import pytest
from helpers import ignore_notes, quick
from scipy.signal import lfilter

from unitroot import LADVAR, HybridADF, HybridLAD, PanelLAD
from unitroot._engine.driver import WEIGHT_LAWS

pytestmark = ignore_notes
COUNT = 11
RESIDUALS = ["regression", "differences"]


def hybrid_adf(y, lags, trend, method, law, count=COUNT, residuals="regression", bootstrap="walk"):
    n = len(y)
    X, d = oracles.design(oracles.detrend(y, trend, method), lags)
    coef = oracles.ols(X, d)
    factor, replicates = abs(1 - coef[1:].sum()), []
    response = d if residuals == "differences" else d - coef[0] * X[:, 0]
    for b in range(count):
        omega = oracles.weights(b, n, law)[lags + 1 :]
        shocks = (omega - 1) * (d - X @ coef)
        steps = shocks / factor if bootstrap == "walk" else lfilter([1], [1, *-coef[1:]], shocks)
        walk = np.append(np.zeros(lags + 1), np.cumsum(steps))
        Z = np.column_stack([oracles.detrend(walk, trend, method)[lags:-1], X[:, 1:]])
        replicates.append(oracles.ols(Z, response, omega)[0] - oracles.ols(Z, response)[0])
    return n * coef[0] / factor, n * np.array(replicates) / factor


@pytest.mark.parametrize("law", WEIGHT_LAWS)
@pytest.mark.parametrize("method", ["gls", "cgls", "ols"])
@pytest.mark.parametrize(("trend", "lags"), [("n", 0), ("c", 1), ("c", 6), ("ct", 0), ("ct", 3)])
def test_hybrid_adf(walk, trend, lags, method, law):
    result = quick(HybridADF, trend=trend, lags=lags, detrend=method, weights=law).test(walk)
    statistic, replicates = hybrid_adf(walk, lags, trend, method, law)
    assert result.statistic == pytest.approx(statistic, rel=1e-9)
    np.testing.assert_allclose(result.null_distribution[:COUNT], replicates, rtol=1e-8)


@pytest.mark.parametrize("law", ["rademacher", "mammen"])
@pytest.mark.parametrize(
    ("trend", "lags", "n"), [("n", 0, 90), ("c", 2, 65), ("ct", 5, 200), ("c", 70, 700)]
)
@pytest.mark.parametrize(
    ("residuals", "bootstrap"),
    [("differences", "walk"), ("regression", "autoregression"), ("differences", "autoregression")],
)
def test_the_papers_other_schemes(rng, residuals, bootstrap, trend, lags, n, law):
    y, scheme = rng.normal(size=n).cumsum(), {"residuals": residuals, "bootstrap": bootstrap}
    test = quick(HybridADF, trend=trend, lags=lags, detrend="gls", weights=law, **scheme)
    expected = hybrid_adf(y, lags, trend, "gls", law, **scheme)[1]
    np.testing.assert_allclose(test.test(y).null_distribution[:COUNT], expected, rtol=1e-8)


@pytest.mark.parametrize(("n", "lags"), [(33, 0), (66, 1), (102, 5), (210, 17), (700, 70)])
def test_hybrid_adf_across_words_strips_and_blocks(rng, n, lags):
    y = rng.normal(size=n).cumsum()
    count = 525 if lags < 10 else COUNT
    result = HybridADF(lags=lags, detrend="gls", n_resamples=count + 10, random_state=0).test(y)
    expected = hybrid_adf(y, lags, "c", "gls", "rademacher", count)[1]
    np.testing.assert_allclose(result.null_distribution[:count], expected, rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    "scheme", [{}, {"residuals": "differences", "bootstrap": "autoregression"}]
)
def test_union(walk, trend, scheme):
    both = [hybrid_adf(walk, 2, trend, each, "rademacher", 99, **scheme) for each in ("gls", "ols")]
    scaled = [np.append(s, r) / abs(np.sort(r)[4]) for s, r in both]
    result = quick(HybridADF, trend=trend, lags=2, **scheme).test(walk)
    np.testing.assert_allclose([result.statistic, *result.null_distribution], np.minimum(*scaled))


def shift(Z, response, omega):
    return oracles.lad(Z, response, omega) - oracles.lad(Z, response)


def replicate_design(X, d, coef, lags, trend, omega, residuals="regression"):
    shocks = d - X @ coef
    shocks -= shocks.mean() * (trend != "n")
    level = oracles.rebuilt_level(shocks, omega) / abs(1 - coef[1 : lags + 1].sum())
    response = d if residuals == "differences" else d - coef[0] * X[:, 0]
    return np.column_stack([level, X[:, 1:]]), response


@pytest.mark.parametrize("law", ["rademacher", "lognormal"])
@pytest.mark.parametrize(("trend", "lags"), [("n", 0), ("n", 2), ("c", 1), ("ct", 3), ("c", 7)])
@pytest.mark.parametrize("n", [150, 1200], ids=["short", "screened"])
@pytest.mark.parametrize("residuals", RESIDUALS)
def test_hybrid_lad(rng, n, trend, lags, law, residuals):
    walk = rng.standard_t(5, size=n).cumsum()
    X, d = oracles.design(walk, lags, trend)
    coef = oracles.lad(X, d)
    expected = [coef[0]]
    for b in range(COUNT):
        omega = oracles.weights(b, n, law)[lags + 1 :]
        expected.append(
            shift(*replicate_design(X, d, coef, lags, trend, omega, residuals), omega)[0]
        )
    result = quick(HybridLAD, trend=trend, lags=lags, weights=law, residuals=residuals).test(walk)
    np.testing.assert_allclose(
        [result.statistic, *result.null_distribution[:COUNT]],
        n * np.array(expected) / abs(1 - coef[1 : lags + 1].sum()),
        rtol=1e-7,
        atol=1e-9,
    )


@pytest.mark.parametrize("lags", [9, 13, 16, 21])
def test_hybrid_lad_replicates_of_wide_designs(walk, lags):
    X, d = oracles.design(walk, lags, "ct")
    coef, n, expected = oracles.lad(X, d), len(walk), []
    for b in range(COUNT):
        omega = oracles.weights(b, n, "rademacher")[lags + 1 :]
        expected.append(shift(*replicate_design(X, d, coef, lags, "ct", omega), omega)[0])
    np.testing.assert_allclose(
        quick(HybridLAD, trend="ct", lags=lags).test(walk).null_distribution[:COUNT],
        n * np.array(expected) / abs(1 - coef[1 : lags + 1].sum()),
        rtol=1e-7,
    )


def wald(designs, phis, sign_covariance):
    partial = [X[:, 0] - X[:, 1:] @ oracles.ols(X[:, 1:], X[:, 0]) for X in designs]
    common = min(map(len, partial))
    scaled = np.array([x[-common:] / (x @ x) for x in partial])
    return phis @ np.linalg.solve(sign_covariance * (scaled @ scaled.T), phis)


@pytest.mark.parametrize("spans", [[(0, 120)] * 3, [(0, 120), (25, 120), (10, 90)]])
@pytest.mark.parametrize("residuals", RESIDUALS)
def test_panel(walks, spans, residuals):
    lags, data = [0, 2, 1], np.full(walks.shape, np.nan)
    for unit, (start, stop) in enumerate(spans):
        data[start:stop, unit] = walks[start:stop, unit]
    results = quick(PanelLAD, lags=lags, standardize=False, residuals=residuals).test_all(data)

    units = [oracles.design(walks[a:b, i], lags[i], "c") for i, (a, b) in enumerate(spans)]
    own = [oracles.lad(X, d) for X, d in units]
    joint = oracles.lad(
        oracles.pooled_design([X for X, _ in units]), np.concatenate([d for _, d in units])
    )
    pooled = [np.append(joint[0], c) for c in np.split(joint[1:], np.cumsum(np.add(lags, 1))[:-1])]
    lengths = np.ptp(spans, axis=1)
    factors = np.array([abs(1 - c[1:-1].sum()) for c in own])
    for b in range(4):
        omega = oracles.weights(b, 120)
        omegas = [omega[a + p + 1 : z] for (a, z), p in zip(spans, lags, strict=True)]
        separate, together = (
            [
                replicate_design(*units[i], coefs[i], lags[i], "c", omegas[i], residuals)
                for i in range(3)
            ]
            for coefs in (own, pooled)
        )
        phis = np.array([shift(*separate[i], omegas[i])[0] for i in range(3)])
        dense = oracles.pooled_design([Z for Z, _ in together])
        common = shift(dense, np.concatenate([r for _, r in together]), np.concatenate(omegas))[0]
        expected = {
            "pooled": lengths.mean() * common,
            "sum-squares": np.sum((lengths * phis) ** 2),
            "group-mean": np.mean(lengths * phis / factors),
        }
        if len(set(spans)) == 1:
            signs = np.sign(
                [(d - X @ c)[-117:].round(9) for (X, d), c in zip(units, own, strict=True)]
            )
            expected["wald"] = wald([Z for Z, _ in separate], phis, signs @ signs.T / 120)
        found = {name: result.null_distribution[b] for name, result in results.items()}
        assert found == pytest.approx(expected, rel=1e-7)


def test_walds_matrix_has_the_constant_even_where_the_fits_do_not(walks):
    def with_constant(designs):
        return [np.column_stack([X, np.ones(len(X))]) for X in designs]

    units = [oracles.design(y + 20, 1) for y in walks.T]
    own, omega = [oracles.lad(X, d) for X, d in units], oracles.weights(0, 120)[2:]
    signs = np.sign([(d - X @ c).round(9) for (X, d), c in zip(units, own, strict=True)])
    rebuilt = [
        replicate_design(*unit, c, 1, "n", omega) for unit, c in zip(units, own, strict=True)
    ]
    cases = [
        ([X for X, _ in units], [c[0] for c in own]),
        ([Z for Z, _ in rebuilt], [shift(*each, omega)[0] for each in rebuilt]),
    ]
    expected = [
        wald(with_constant(Xs), np.array(phis), signs @ signs.T / 120) for Xs, phis in cases
    ]
    result = quick(PanelLAD, trend="n", lags=1, standardize=False, statistic="wald").test(
        walks + 20
    )
    assert [result.statistic, result.null_distribution[0]] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("trend", ["n", "c"])
def test_lad_var(walks, trend):
    y, count = walks[:, :2] * [1, 50] + [3, -20], 20
    steps = np.diff(y, axis=0)
    X, d = np.column_stack([y[1:-1], steps[:-1], oracles.terms(118, trend)]), steps[1:]
    coef = np.array([oracles.lad(X, column) for column in d.T])
    residuals = d - X @ coef.T
    residuals -= residuals.mean(axis=0) * (trend == "c")
    shocks, shifts = residuals @ np.linalg.inv(np.eye(2) - coef[:, 2:4]).T, []
    for b in range(count):
        omega = oracles.weights(b, 120)[2:]
        levels = np.column_stack([oracles.rebuilt_level(column, omega) for column in shocks.T])
        Z = np.column_stack([levels + y[0] * (trend == "c"), X[:, 2:]])
        shifts.append([shift(Z, column, omega) for column in d.T])

    model = quick(LADVAR, lags=1, trend=trend, n_resamples=count).fit(y)
    np.testing.assert_allclose(model.coef_, coef, rtol=1e-7)
    margin = np.quantile(np.abs(shifts), 0.9, axis=0)
    np.testing.assert_allclose(model.conf_int(0.9), np.dstack([coef - margin, coef + margin]))
    basic = coef - np.quantile(shifts, [0.95, 0.05], axis=0)
    np.testing.assert_allclose(model.conf_int(0.9, "basic"), np.dstack(basic))
    width = np.ptp(model.conf_int(0.9, "normal"), axis=-1)
    np.testing.assert_allclose(width, 2 * 1.6448536 * np.std(shifts, axis=0), rtol=1e-6)
