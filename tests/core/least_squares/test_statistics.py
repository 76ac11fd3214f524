"""Each statistic in lanes against plain NumPy, on the sample and on the same rebuilt series."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import oracles
import pytest
from arch.unitroot import PhillipsPerron
from helpers import ignore_notes, quick, rebuilt
from scipy.stats import norm
from statsmodels.tsa.stattools import coint, kpss

from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    EngleGranger,
    PanelADF,
)
from unitroot._core.replicates.null_model import Scheme, SeriesRebuilder
from unitroot._engine.driver import Bootstrap, draw_key
from unitroot._estimators.hegy.model import seasonal_null
from unitroot._models.cointegration.spread_null import SpreadNull
from unitroot._models.description.volatility import Volatility
from unitroot._models.null.drift import panel_paths
from unitroot._models.null.null_model import NullModel
from unitroot.simulate import ARMA, Autoregression, StudentT, VarianceBreak

pytestmark = [
    ignore_notes,
    pytest.mark.filterwarnings("ignore:.*(p-value|named tuple|result object)"),
]
COUNT = 6


def t_of_first(X, d):
    coef = oracles.ols(X, d)
    return coef[0] / np.sqrt(
        np.sum((d - X @ coef) ** 2) / (len(d) - len(coef)) * np.linalg.inv(X.T @ X)[0, 0]
    )


def assert_matches(result, y, null_model, plain, rtol=1e-7):
    expected = [plain(each) for each in (y, *rebuilt(SeriesRebuilder(null_model), COUNT))]
    np.testing.assert_allclose(
        [result.statistic, *result.null_distribution[:COUNT]], expected, rtol=rtol
    )


@pytest.mark.parametrize("n_ar", [0, 2, 9])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"pull": -0.3, "start": 2.0},
        {"drift": 0.4},
        {"drift": 0.4, "flat": np.arange(130) % 40 < 9},
        {"stride": 4, "moving_average": -0.5, "burn_in": 4},
        {"period": 5},
    ],
    ids="-".join,
)
def test_rebuilding(rng, n_ar, options):
    stride, burn_in, n = options.get("stride", 1), options.get("burn_in", 0), 131
    model = NullModel(
        Scheme.WILD,
        rng.normal(size=n + burn_in - stride),
        n,
        ar=rng.uniform(-0.1, 0.1, n_ar),
        **options,
    )
    shocks = (oracles.weights(3, len(model.residuals)) - 1) * model.residuals
    shocks[stride:] += model.moving_average * shocks[:-stride].copy()
    y, steps = [model.start] * stride, [0.0] * n_ar
    for shock in shocks:
        steps.append(shock + model.ar @ steps[: -n_ar - 1 : -1] + model.pull * y[-1])
        moves = model.flat is None or not model.flat[len(y) - 1]
        y.append(y[-stride] + moves * (steps[-1] + model.drift))
    y = np.array(y[burn_in:])
    if model.period:
        means = np.array([np.diff(y)[np.arange(1, n) % 5 == season].mean() for season in range(5)])
        pattern = np.cumsum(means - means.mean())
        y -= (pattern - pattern.mean())[np.arange(n) % 5]
    np.testing.assert_allclose(SeriesRebuilder(model).rebuilt_series(draw_key(0), 3), y, atol=1e-11)


def test_dependent_signs_have_the_stated_memory():
    model = NullModel(Scheme.DEPENDENT_WILD, np.ones(300), 301, block_length=8)
    signs = np.diff(rebuilt(SeriesRebuilder(model), 300))
    assert set(signs.ravel()) == {-1, 1}
    assert np.mean(signs[:, 1:] * signs[:, :-1]) == pytest.approx(0.01 ** (1 / 8), abs=0.02)
    assert abs(signs[:, 0].mean()) < 0.2


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_phillips_perron_is_that_of_arch(walk, trend):
    estimator = quick(BootstrapADF, statistic="phillips-perron", trend=trend, lags=7)
    result, null_model = estimator.test(walk), estimator._null_model(estimator._fits[0].model)
    assert_matches(result, walk, null_model, lambda y: PhillipsPerron(y, 7, trend).stat)


def test_rescaled_lags_are_chosen_on_the_evened_out_series(rng):
    for _ in range(10):
        y = Autoregression(150, steps=VarianceBreak(noise=ARMA(ar=0.3)))(rng)
        model = BootstrapADF(lags="rescaled-maic", max_lags=8).fit(y)
        evened = np.append(0, np.cumsum(np.diff(y) * model._choice(model._fits[0].model).weights))
        assert model.lags_ == oracles.choose_lags(evened, "c", "maic", 8)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    ("lags", "scheme"), [("auto", "sieve-wild"), (0, "wild"), (20, "sieve-wild")]
)
def test_kpss_is_that_of_statsmodels(walk, trend, lags, scheme):
    estimator = quick(BootstrapKPSS, trend=trend, lags=lags, bootstrap=scheme)
    result = estimator.test(walk)
    assert result.lags == kpss(walk, trend, lags)[2]
    assert_matches(
        result,
        walk,
        estimator._null_model(estimator._fits[0]),
        lambda y: kpss(y, trend, result.lags)[0],
    )


def adaptive(y, scales, df, trend, lags):
    n, w = len(y), 1 / np.append(scales[0], scales)
    z, root = oracles.terms(n, trend), 1 - {"c": 7, "ct": 13.5}[trend] / n
    line = oracles.ols(
        np.vstack([z[:1], z[1:] - root * z[:-1]]), np.append(y[0], y[1:] - root * y[:-1]), w**2
    )
    X, u = oracles.design(y - z @ line, lags, trend)
    w = w[lags + 1 :]
    X, u = X * w[:, None], u * w
    null = X[:, 1 : lags + 1 + (trend == "ct")]
    coef = oracles.ols(null, u) if null.size else np.empty(0)
    if df < np.inf and null.size:
        if trend == "ct":
            coef[-1] = -line[1] * (1 - coef[:-1].sum())
        damping = 1 / (1 + (u - null @ coef) ** 2 / df)
        coef += 2 / (1 + damping.mean()) * oracles.ols(null, damping * (u - null @ coef))
    e = u - null @ coef
    g = e / (1 + e**2 / df)
    g += np.polyfit(e, g, 1)[0] * e.mean() - g.mean()

    def rest(v, others):
        return v - others @ oracles.ols(others, v) if others.size else v

    x1, u1 = (rest(v, X[:, 1 : lags + 1]) for v in (X[:, 0], u))
    x2, u2, g2 = (rest(v, X[:, 1:]) for v in (X[:, 0], u, g))
    beta, q, m = g2 @ u2 / (u2 @ u2), x1 - x2, len(u)
    spread = g2 @ g2 / m * (x2 @ x2 + beta * (g2 @ u2) / (g2 @ g2) * (q @ q))
    factor = 1 - oracles.ols(X, u)[1 : lags + 1].sum()
    return (x2 @ g2 + beta * q @ u1) / np.sqrt(spread), m * (x2 @ g2) / (x2 @ x2) / abs(
        beta * factor
    )


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    "steps", [ARMA(ar=0.5), VarianceBreak(noise=ARMA(ar=0.5, noise=StudentT(2)))], ids=repr
)
@pytest.mark.parametrize("lags", [0, 3, "aic"])
def test_adaptive(rng, trend, steps, lags):
    model = (
        AdaptiveADF(trend=trend, lags=lags, max_lags=6)
        .fit(Autoregression(150, steps=steps)(rng))
        ._fits[0]
        .model
    )
    assert_adaptive_replicates(model, trend, lags)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("df", [np.inf, 3.0])
@pytest.mark.parametrize("constant", [True, False])
@pytest.mark.parametrize("n", [150, 2300])  # the second is summed in three stretches
def test_adaptive_under_each_law_and_scale(rng, trend, df, constant, n):
    y = Autoregression(n, steps=ARMA(ma=-0.4))(rng)
    model = AdaptiveADF(trend=trend, lags="aic", max_lags=6).fit(y)._fits[0].model
    scales = np.full(n - 1, 0.3) if constant else np.linspace(0.2, 0.5, n - 1)
    assert_adaptive_replicates(replace(model, volatility=Volatility(df, 0, scales)), trend, "aic")


def assert_adaptive_replicates(model, trend, lags):
    null_model, scales = model.null_model(None), model.volatility.scales
    make = model.statistic_maker(trend)
    found = Bootstrap(draw_key(0), COUNT).run(null_model.kernels(make))
    for y, values in zip(rebuilt(SeriesRebuilder(null_model), COUNT), found, strict=True):
        order = (
            oracles.choose_lags(np.append(0, np.cumsum(np.diff(y) / scales)), trend, "aic", 6)
            if lags == "aic"
            else lags
        )
        np.testing.assert_allclose(
            values, adaptive(y, scales, model.volatility.df, trend, order), rtol=1e-7
        )


def hegy_design(y, period, lags, trend, first):
    t, back = np.arange(first, len(y)), np.arange(1, period + 1)
    waves = [np.ones(period)] + [
        f(2 * np.pi * k * back / period)
        for k in range(1, period // 2 + 1)
        for f in (np.cos, np.sin)
    ]
    terms = y[t[:, None] - back] @ np.transpose(waves[:period])
    lagged = [y[t - j] - y[t - j - period] for j in range(lags + 1)]
    fixed = np.column_stack([np.eye(period)[t % period], t])[:, : period + (trend == "ct")]
    columns = np.column_stack([terms, *lagged[1:], lagged[0]])
    columns = columns - fixed @ np.linalg.lstsq(fixed, columns, rcond=None)[0]
    return columns[:, :-1], columns[:, -1], fixed.shape[1]


def hegy(y, period, lags, trend):
    if lags == "maic":
        scores = []
        for p in range(5):
            X, d, _ = hegy_design(y, period, p, trend, period + 4)
            coef = oracles.ols(X, d)
            variance = np.mean((d - X @ coef) ** 2)
            scores.append(
                np.log(variance)
                + 2 * (p + np.sum((coef**2 * (X**2).sum(axis=0))[:period]) / variance) / len(d)
            )
        lags = int(np.argmin(scores))
    X, d, n_fixed = hegy_design(y, period, lags, trend, period + lags)
    coef = oracles.ols(X, d)
    covariance = (
        np.linalg.inv(X.T @ X) * np.sum((d - X @ coef) ** 2) / (len(d) - len(coef) - n_fixed)
    )

    def ratio(at):
        wald = coef[at] @ np.linalg.solve(covariance[np.ix_(at, at)], coef[at]) / len(at)
        return wald if len(at) > 1 else np.sign(coef[at[0]]) * np.sqrt(wald)

    groups = [
        [0],
        *([j for j in (2 * k - 1, 2 * k) if j < period] for k in range(1, period // 2 + 1)),
    ]
    return [ratio(list(range(1, period))) ** (2 if period == 2 else 1), *map(ratio, groups)]


@pytest.mark.parametrize("period", [2, 5, 12])
@pytest.mark.parametrize(("trend", "lags"), [("c", 0), ("ct", 3), ("c", "maic")])
def test_hegy(walk, period, trend, lags):
    estimator = quick(BootstrapHEGY, period=period, trend=trend, lags=lags, max_lags=4)
    result = estimator.test(walk)
    np.testing.assert_allclose(
        result.frequencies["statistic"], hegy(walk, period, lags, trend)[1:], rtol=1e-7
    )
    assert_matches(
        result,
        walk,
        seasonal_null(estimator._fits[0].model)[0],
        lambda y: hegy(y, period, lags, trend)[0],
    )


def smallest_t(y, kind, lags, n_breaks=1, known=None):
    n, found = len(y), []
    t, margin, bends = np.arange(n), int(0.15 * n), kind in ("slope", "both")
    root = 1 - ((17.6, 21.5)[n_breaks - 1] if bends else 13.5) / n
    every = combinations(range(margin, n - margin), n_breaks)
    for dates in [known] if known else (each for each in every if (np.diff(each) >= margin).all()):
        terms = [np.ones(n)] if kind == "level" else [np.ones(n), t]
        terms += [t > date for date in dates if kind != "slope"]
        z = np.column_stack(terms + [np.maximum(t - date, 0) for date in dates if bends])
        line = oracles.ols(
            np.vstack([z[:1], z[1:] - root * z[:-1]]), np.append(y[0], y[1:] - root * y[:-1])
        )
        found.append(t_of_first(*oracles.design(y - z @ line, lags)))
    return min(found)


@pytest.mark.parametrize("kind", ["level", "crash", "slope", "both"])
@pytest.mark.parametrize(
    ("n", "lags", "n_breaks", "known"),
    [
        (60, 0, 1, None),
        (60, 1, 1, None),
        (60, 8, 1, None),
        (34, 0, 2, None),
        (34, 4, 2, None),
        (60, 3, 1, (4,)),
        (60, 2, 2, (53, 56)),
    ],
)
def test_breaks(walk, kind, n, lags, n_breaks, known):
    estimator = quick(BreakADF, kind=kind, lags=lags, n_breaks=n_breaks, date=known)
    result = estimator.test(walk[:n])
    assert_matches(
        result,
        walk[:n],
        estimator._null_model(estimator._fits[0]),
        lambda y: smallest_t(y, kind, lags, n_breaks, known),
    )


def backward_path(y, window, lags, statistic):
    starts = lambda last: range(last - lags - window + 1) if statistic == "gsadf" else [0]  # noqa: E731
    return [
        max(
            t_of_first(*oracles.design(y[first : last + 1] - y[last], lags, "c"))
            for first in starts(last)
        )
        for last in range(lags + window, len(y))
    ]


@pytest.mark.parametrize("statistic", ["gsadf", "sadf"])
@pytest.mark.parametrize(("lags", "scheme"), [(0, "wild"), (1, "iid"), (3, "wild")])
def test_bubbles(walk, statistic, lags, scheme):
    estimator = quick(BubbleADF, statistic=statistic, lags=lags, min_window=12, bootstrap=scheme)
    result = estimator.test(walk[:40])
    assert_matches(
        result,
        walk[:40],
        estimator._fits[0].model.null_model(scheme, None),
        lambda y: max(backward_path(y, 12, lags, statistic)),
    )


def test_each_dates_critical_value_is_that_of_the_replicates_paths(walk):
    estimator = quick(BubbleADF, min_window=10, n_resamples=19)
    path = estimator.test(walk[:30], alpha=0.1).path
    series = rebuilt(SeriesRebuilder(estimator._fits[0].model.null_model("wild", None)), 19)
    paths = np.sort([backward_path(each, 10, 0, "gsadf") for each in series], axis=0)
    np.testing.assert_array_equal(path["date"], np.arange(10, 30))
    np.testing.assert_allclose(path["statistic"], backward_path(walk[:30], 10, 0, "gsadf"))
    np.testing.assert_allclose(path["critical_value"], paths[-2], rtol=1e-7)


@pytest.mark.parametrize("statistic", ["gsadf", "sadf"])
def test_monitoring_takes_the_largest_statistic_of_the_horizon(walk, statistic):
    estimator = quick(BubbleADF, statistic=statistic, lags=1, min_window=10, n_resamples=19)
    rows = estimator.fit(walk[:25]).monitor(walk[25:30], horizon=8)
    series = rebuilt(SeriesRebuilder(estimator._fits[0].model.null_model("wild", None, 8)), 19)
    largest = [max(backward_path(each, 10, 1, statistic)[-8:]) for each in series]
    np.testing.assert_allclose(rows["statistic"], backward_path(walk[:30], 10, 1, statistic)[-5:])
    np.testing.assert_allclose(rows["critical_value"], max(largest), rtol=1e-7)


def ng_perron(y, trend, lags):
    z, n = oracles.detrend(y, trend, "gls"), len(y)
    X, d = oracles.design(z, lags)
    coef = oracles.ols(X, d)
    variance = np.mean((d - X @ coef) ** 2) / (1 - coef[1:].sum()) ** 2
    kappa, c = np.sum(z[:-1] ** 2) / n**2, -13.5 if trend == "ct" else -7
    alpha = ((z[-1] ** 2 - z[0] ** 2) / n - variance) / (2 * kappa)
    msb = np.sqrt(kappa / variance)
    mpt = (c**2 * kappa + ((trend == "ct") - c) * z[-1] ** 2 / n) / variance
    return {"mz-alpha": alpha, "mz-t": alpha * msb, "msb": msb, "mpt": mpt}


@pytest.mark.parametrize("statistic", ["mz-alpha", "mz-t", "msb", "mpt"])
@pytest.mark.parametrize(("trend", "lags"), [("n", 1), ("c", 0), ("ct", 3)])
def test_ng_perron(walk, statistic, trend, lags):
    estimator = quick(BootstrapADF, statistic=statistic, trend=trend, lags=lags)
    result, null_model = estimator.test(walk), estimator._null_model(estimator._fits[0].model)
    assert_matches(result, walk, null_model, lambda y: ng_perron(y, trend, lags)[statistic])


def last_significant_lag(y, trend, max_lags):
    for lags in range(max_lags, 0, -1):
        X, d = oracles.design(oracles.detrend(y, trend, "ols"), lags, first=max_lags + 1)
        if abs(t_of_first(X[:, ::-1], d)) >= 1.645:
            return lags
    return 0


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_t_sig_drops_lags_until_the_last_is_significant(rng, trend):
    y = Autoregression(120, steps=ARMA(ma=-0.5))(rng)
    estimator = quick(BootstrapADF, trend=trend, lags="t-sig", max_lags=8)
    result, null_model = estimator.test(y), estimator._null_model(estimator._fits[0].model)

    def plain(y):
        lags = last_significant_lag(y, trend, 8)
        return t_of_first(*oracles.design(oracles.detrend(y, trend, "gls"), lags))

    assert_matches(result, y, null_model, plain)


def cips(panel, lags, trend):
    mean, ratios = oracles.design(panel.mean(axis=1), lags), []
    for y in panel.T:
        X, d = oracles.design(y, lags, trend)
        ratios.append(t_of_first(np.column_stack([X, *mean]), d))
    return np.mean(ratios)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("lags", [0, 2])
def test_cips_is_the_mean_t_ratio_of_pesarans_regressions(walks, trend, lags):
    panel = walks * [1, 7, 0.3] + [0, 4, -2]
    estimator = quick(PanelADF, statistic="cips", trend=trend, lags=lags)
    result, model = estimator.test(panel), estimator._select().model
    nulls = estimator._nulls(model, keeps_mean=True)[0]
    units = [rebuilt(SeriesRebuilder(null), COUNT) for null in nulls]
    scales = [unit.scaling.scale for unit in model.units]
    expected = [
        cips(each, lags, trend) for each in (panel, *np.transpose(units, (1, 2, 0)) * scales)
    ]
    np.testing.assert_allclose(
        [result.statistic, *result.null_distribution[:COUNT]], expected, rtol=1e-7
    )


def test_the_cd_statistic_is_pesarans(walks):
    estimator = quick(PanelADF, lags=1)
    result, correlations = estimator.test(walks), np.corrcoef(estimator.residuals_)
    expected = np.sqrt(2 * 118 / (3 * 2)) * correlations[np.triu_indices(3, 1)].sum()
    assert result.cd_statistic == pytest.approx(expected)
    assert result.cd_pvalue == pytest.approx(2 * norm.sf(expected))


def test_running_sums_at_a_high_level_and_after_a_thousandfold_rise(rng):
    y = rng.normal(size=70).cumsum().round(3)
    rising = np.exp(np.linspace(0, 7, 70) + 0.03 * y)
    for data, plain in ((y + 1e9, y), (rising, rising), (y + 1e7 * (np.arange(70) > 30),) * 2):
        assert quick(BreakADF, lags=1).test(data).statistic == pytest.approx(
            smallest_t(plain, "both", 1), rel=1e-5
        )
    for data, plain in ((y + 1e9, y), (rising, rising)):
        found = quick(BubbleADF, min_window=12).test(data).statistic
        assert found == pytest.approx(max(backward_path(plain, 12, 0, "gsadf")), rel=1e-5)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("lags", [0, 2])
def test_spreads_are_those_of_statsmodels(walks, trend, lags):
    walks[1:, 1] += 0.8 * np.diff(walks[:, 0], prepend=0)[:-1].cumsum() + 0.5 * np.arange(119)
    estimator = quick(EngleGranger, trend=trend, lags=lags)
    result, null = estimator.test(walks), SpreadNull.of(estimator._select().model)
    assert null.ar.any()
    groups, order = [walks], null.ar.shape[1]
    for b in range(COUNT):
        steps = [np.zeros(3)] * order
        for shocks in null.residuals.T * (oracles.weights(b, 119) - 1)[:, None]:
            steps.append(shocks + np.tensordot(null.ar, steps[: -order - 1 : -1], 2))
        groups.append(
            np.roll(
                np.vstack([np.zeros(3), np.cumsum(steps[order:] + null.drifts.T, axis=0)]),
                1,
                axis=1,
            )
        )
    expected = [coint(X[:, 0], X[:, 1:], trend, maxlag=lags, autolag=None)[0] for X in groups]
    np.testing.assert_allclose(
        [result.statistic, *result.null_distribution[:COUNT]], expected, rtol=1e-7
    )


def test_each_replicate_of_a_spread_loses_its_own_season(walks):
    estimator = quick(EngleGranger, lags=0, period=5)
    result, null = estimator.test(walks), SpreadNull.of(estimator._select().model)
    assert not null.ar.size
    for b in range(COUNT):
        steps = null.residuals.T * (oracles.weights(b, 119) - 1)[:, None] + null.drifts.T
        X = np.roll(np.vstack([np.zeros(3), steps.cumsum(axis=0)]), 1, axis=1)
        assert result.null_distribution[b] == pytest.approx(estimator.test(X).statistic)


def test_an_unbalanced_panel(walks):
    walks[:20, 1] = walks[100:, 2] = np.nan
    walks += np.arange(120)[:, None] ** 2 / 100
    results, diffs = quick(PanelADF, lags=0).test_all(walks), np.diff(walks, axis=0).T
    dates = [np.flatnonzero(~np.isnan(own)) for own in diffs]
    paths = np.zeros_like(diffs)
    own_diffs = [own[at] for own, at in zip(diffs, dates, strict=True)]
    paths[~np.isnan(diffs)] = np.concatenate(panel_paths(own_diffs, dates))
    for b in (None, 0, 1):
        signs = np.ones(119) if b is None else oracles.weights(b, 119) - 1
        units = [
            np.append(0, steps[~np.isnan(steps)].cumsum())
            for steps in paths + (diffs - paths) * signs
        ]
        designs = [oracles.design(y, 0, "c") for y in units]
        ratios = np.array([t_of_first(*pair) for pair in designs])
        scales = [
            np.sqrt(np.sum((d - X @ oracles.ols(X, d)) ** 2) / (len(d) - 2)) for X, d in designs
        ]
        x, d = (
            np.concatenate([(v - v.mean()) / s for v, s in zip(each, scales, strict=True)])
            for each in zip(*((X[:, 0], d) for X, d in designs), strict=True)
        )
        found = [
            result.statistic if b is None else result.null_distribution[b]
            for result in results.values()
        ]
        np.testing.assert_allclose(
            found, [x @ d / np.sqrt(x @ x), ratios.mean(), np.mean(ratios**2)]
        )


def test_a_spreads_replicates_keep_its_break_and_its_exogenous_column(walks):
    estimator = quick(EngleGranger, lags=0, exog=2, breaks=[50])
    result, null = estimator.test(walks), SpreadNull.of(estimator._select().model)
    terms = np.column_stack([np.ones(120), np.arange(120) > 50, walks[:, 2]])
    steps = null.residuals.T * (oracles.weights(0, 119) - 1)[:, None] + null.drifts.T
    rebuilt_pair = np.vstack([np.zeros(2), steps.cumsum(axis=0)]).T[::-1]
    for (y, x), found in (
        (walks.T[:2], result.statistic),
        (rebuilt_pair, result.null_distribution[0]),
    ):
        X = np.column_stack([x, terms])
        assert found == pytest.approx(
            t_of_first(*oracles.design(y - X @ oracles.ols(X, y), 0, "n"))
        )
