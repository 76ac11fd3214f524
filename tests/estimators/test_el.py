import numpy as np
import oracles
import pytest
from helpers import ignore_notes
from scipy import optimize, stats

from unitroot import ELUnitRoot, UnitRootWarning
from unitroot.simulate import Autoregression, Skewed, StudentT

pytestmark = ignore_notes


def g(v):
    return v / np.sqrt(1 + v**2)


RHO = {
    "smooth": g,
    "huber": lambda e: np.clip(e, -1.345, 1.345),
    "sign": lambda e: np.sign(e.round(9)),
}


def ratio(scores, adjusted):
    """By a general optimiser on the dual problem; one row of scores per equation."""
    if adjusted:
        scores = np.column_stack([scores, -np.log(scores.shape[1]) / 2 * scores.mean(axis=1)])

    def loss(multiplier):
        return -2 * np.log(np.maximum(1 + multiplier @ scores, 1e-300)).sum()

    options = {"xatol": 1e-8, "fatol": 1e-12}
    start = np.linalg.solve(scores @ scores.T, scores.sum(axis=1)) / 2
    return -optimize.minimize(loss, start, method="Nelder-Mead", options=options).fun


def standardised(y):
    return y / np.median(np.abs(np.diff(y)))


@pytest.mark.parametrize("rho", RHO)
@pytest.mark.parametrize("lags", [0, 3])
def test_recursive_centring(walk, rho, lags):
    y = standardised(walk)
    X, errors = oracles.design(y, lags)
    v = g(np.array([y[t] - np.median(y[: t + 1]) for t in range(lags, len(y) - 1)]))
    if lags:
        L = X[:, 1:]
        w = 1 / np.sqrt(1 + (L**2).sum(axis=1))
        errors = errors - L @ oracles.lad(L, errors, w)
        v = v - (w[:, None] * L) @ np.linalg.solve(L.T @ (w[:, None] * L), L.T @ v)
    scores = v * RHO[rho](errors)

    def run(**options):
        return tuple(ELUnitRoot(lags=lags, rho=rho, **options).test(walk))

    for method in ("plain", "adjusted"):
        value = ratio(scores[None], method == "adjusted")
        root = np.sign(scores.sum()) * np.sqrt(value)
        assert run(method=method) == pytest.approx((root, stats.norm.cdf(root)))
        assert run(method=method, alternative="explosive")[1] == pytest.approx(stats.norm.sf(root))
        assert run(method=method, alternative="two-sided") == pytest.approx(
            (value, stats.chi2.sf(value, 1))
        )
    assert run(method="wlse")[0] == pytest.approx(scores.sum() / np.linalg.norm(scores))


def test_the_papers_weighted_least_squares_statistic(walk):
    level, d = walk[:-1], np.diff(walk)
    weights = 1 / np.sqrt((1 + level**2) * (1 + d**2))
    phi = oracles.ols(level[:, None], d, weights)[0]
    expected = phi * (weights @ level**2) / np.sqrt(len(d) * np.mean(g(d) ** 2))
    result = ELUnitRoot(trend="n", lags=0, scale=1.0, method="wlse").test(walk)
    assert result.statistic == pytest.approx(expected)
    assert ELUnitRoot(trend="n", lags=0, scale=1.0).fit(walk).wlse_coef_ == pytest.approx(phi)


def test_the_weighted_estimate_has_a_value_for_each_column_in_any_units(walks):
    found = ELUnitRoot(lags=1).fit(walks).wlse_coef_
    assert found == pytest.approx([ELUnitRoot(lags=1).fit(9 * y + 5).wlse_coef_ for y in walks.T])
    assert not hasattr(ELUnitRoot(), "wlse_coef_")


@pytest.mark.parametrize("method", ["plain", "adjusted"])
@pytest.mark.parametrize("lags", [0, 1])
@pytest.mark.parametrize("trend", ["c", "n"])
def test_profile(walk, method, lags, trend):
    X, d = oracles.design(standardised(walk - walk[0] * (trend == "c")), lags, "c")
    level, L = X[:, 0], X[:, 1:-1]
    signs = oracles.weights(0, len(walk))[lags + 1 :] - 1

    def profile(theta):
        first = g(d - X[:, 1:] @ theta) / (1 + (L**2).sum(axis=1)) ** 1.5
        second = level / (1 + level**2) ** 0.75 * first + signs
        return ratio(np.vstack([first, second, g(L.T) * first]), method == "adjusted")

    expected = optimize.minimize(profile, oracles.lad(X[:, 1:], d), method="Nelder-Mead").fun
    test = ELUnitRoot(
        trend=trend,
        centering="profile",
        lags=lags,
        method=method,
        alternative="two-sided",
        random_state=0,
    )
    assert test.test(walk).statistic == pytest.approx(expected, abs=1e-4)


def test_zero_outside_the_hull_gives_an_infinite_plain_ratio(rng):
    rising = rng.uniform(1, 2, 50).cumsum()
    options = {"trend": "n", "lags": 0, "alternative": "two-sided"}
    assert tuple(ELUnitRoot(method="plain", **options).test(rising)) == (np.inf, 0)
    assert np.isfinite(ELUnitRoot(**options).test(rising).statistic)


@pytest.mark.parametrize("scale", ["auto", 1.0])
@pytest.mark.parametrize("lags", [0, 2])
def test_huge_steps_do_not_overflow(walk, scale, lags):
    spiked = walk + 1e150 * (np.arange(len(walk)) == 70)
    for y in (1e150 * walk, spiked):
        assert 0 < ELUnitRoot(scale=scale, lags=lags).test(y).pvalue < 1


def test_a_level_that_never_moves_leaves_the_root_unbounded():
    one_jump = np.append(0.0, np.ones(9))
    assert ELUnitRoot(lags=1).fit(one_jump).conf_int().tolist() == [-np.inf, np.inf]


def test_interval_ends_are_where_the_ratio_meets_its_bound(rng):
    y = Autoregression(300, phi=-0.1, steps=StudentT())(rng)
    model = ELUnitRoot(trend="n", lags=0, scale=1.0).fit(y)
    for root in model.conf_int(0.9):
        scores = g(y[:-1]) * g(y[1:] - root * y[:-1])
        assert ratio(scores[None], adjusted=True) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=1e-4)
    assert model.fit(np.column_stack([y, y])).conf_int().shape == (2, 2)


@pytest.mark.parametrize(
    "process", [Autoregression(400, steps=Skewed()), Autoregression(400, drift=0.5)]
)
def test_skewed_or_drifting_steps_warn(rng, process):
    with pytest.warns(UnitRootWarning, match="skewed or drifting.*HybridLAD"):
        ELUnitRoot(lags=0).test(process(rng))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "wlse"}, "no ratio to invert"),
        ({"trend": "ct", "centering": "profile"}, "would not cover"),
        ({"centering": "profile", "rho": "sign"}, "cannot go with"),
        ({"scale": 0}, "scale must"),
    ],
)
def test_refusals(walk, options, message):
    with pytest.raises(ValueError, match=message):
        ELUnitRoot(**options).fit(walk).conf_int()


@ignore_notes
def test_a_rejection_that_hangs_on_the_signs_says_so(rng):
    walk, tests = (
        rng.normal(size=100).cumsum(),
        [ELUnitRoot(centering="profile", random_state=seed) for seed in range(100)],
    )
    by_luck = [result for test in tests if (result := test.test(walk)).reject]
    assert by_luck and all("random signs" in "".join(each.notes) for each in by_luck)
    plain = tests[0].test(Autoregression(5000, phi=-0.5)(rng))
    assert plain.reject and "random signs" not in "".join(plain.notes)
