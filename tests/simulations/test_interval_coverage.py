"""How often an interval holds the truth."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import margin, shares

from studies import adaptive
from studies.processes import series
from studies.zheng_wu_li_li import coverage
from unitroot import ELUnitRoot
from unitroot._estimators.bootstrap_adf.persistence import lags_for_interval
from unitroot._models.regression.lags import select_lags
from unitroot.simulate import Autoregression, Cauchy, Normal, StudentT

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize("noise", ["skewed", "garch"])
def test_var_intervals_cover(rng, noise):
    hits = [list(coverage(rng, 100, noise, "rademacher", "symmetric").values()) for _ in range(500)]
    assert np.mean(hits, axis=0).min() >= 0.93 - margin(500)


@pytest.mark.parametrize(("phi", "steps"), [(0, Normal()), (-0.05, Cauchy()), (-0.5, StudentT())])
def test_likelihood_intervals_cover(rng, phi, steps):
    series = np.column_stack(
        [Autoregression(300, phi=phi, steps=steps, level=100)(rng) for _ in range(300)]
    )
    low, high = ELUnitRoot(lags=0).fit(series).conf_int().T
    assert np.mean((low <= 1 + phi) & (1 + phi <= high)) >= 0.93 - margin(300)


@pytest.mark.parametrize(("steps", "trend"), [("variance break", "c"), ("AR 0.5", "ct")])
def test_intervals_for_the_root_cover(steps, trend):
    assert min(shares(adaptive.coverage, 200, steps=steps, trend=trend).values()) >= 0.93 - margin(
        200
    )


def test_the_lags_of_an_interval_allow_for_a_variance_break(rng):
    draws = [series(250, "variance break")(rng) for _ in range(300)]
    ours = np.mean([lags_for_interval(y, "rescaled-maic", None, "c") > 2 for y in draws])
    unscaled = np.mean([select_lags(y, "bic", None, "c") > 2 for y in draws])
    rescaled = np.mean([select_lags(y, "rescaled-maic", None, "c") > 2 for y in draws])
    assert ours <= rescaled + 0.02 < rescaled + unscaled
