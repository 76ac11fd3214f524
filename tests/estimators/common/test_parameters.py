"""Absurd settings end in an error that names them."""

import pytest
from helpers import ignore_notes, quick
from registry import LEVEL_TESTS, REGISTRY, build, fit, takes

from unitroot import BootstrapKPSS, BreakADF, BubbleADF

pytestmark = ignore_notes


BAD_VALUES = [
    ("n_resamples", 10**12),
    ("n_resamples", 0),
    ("n_resamples", 99.0),
    ("lags", -1),
    ("lags", 10**6),
    ("lags", True),
    ("lags", "hqic"),
    ("trend", "ctt"),
    ("trend", ["c"]),
    ("random_state", "seed"),
    ("random_state", -1),
    ("n_jobs", 0),
]


@pytest.mark.parametrize(
    ("estimator", "name", "value"),
    [(each, name, value) for each in REGISTRY for name, value in BAD_VALUES if takes(each, name)],
)
def test_bad_parameters_are_named(walks, estimator, name, value):
    # KPSS's lags are a bandwidth, which only the number of rows limits.
    bandwidth = (estimator, name, value) == (BootstrapKPSS, "lags", 10**6)
    message = "too few for lags=1000000" if bandwidth else f"{name} must"
    with pytest.raises((ValueError, TypeError), match=message):
        fit(build(estimator, **{name: value}), walks)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("estimator", [each for each in REGISTRY if takes(each, "trend")])
def test_a_trend_is_accepted_or_named(walks, estimator, trend):
    if trend in REGISTRY[estimator].trends:
        fit(build(estimator, trend=trend), walks)
    else:
        with pytest.raises(ValueError, match=f"'{trend}'"):
            fit(build(estimator, trend=trend), walks)


@pytest.mark.parametrize("test", [test for test in LEVEL_TESTS if takes(test, "max_lags")])
@pytest.mark.parametrize("name", ["lags", "max_lags"])
def test_too_many_lags_give_the_feasible_limit(walk, test, name):
    # These two fit their regressions to parts of the series.
    limit = {BreakADF: 6, BubbleADF: 9}.get(test, 15)
    rule = {"lags": "bic"} if test is BubbleADF else {}  # its default ignores max_lags
    with pytest.raises(
        ValueError, match=f"50 observations, too few for {name}=48.*at most {limit} lags"
    ):
        quick(test, **rule | {name: 48}).fit(walk[:50])
    assert 0 < quick(test, **rule | {name: limit}).test(walk[:50]).pvalue <= 1
