"""LADVAR and LADRegressor."""

import numpy as np
import oracles
import pandas as pd
import pytest
from helpers import quick

from unitroot import LADVAR, LADRegressor, UnitRootWarning


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_var_attributes_are_the_lad_fit(walks, trend):
    y = walks * [1, 100, 0.01] + 50 + np.arange(120)[:, None]
    model, steps = LADVAR(lags=2, trend=trend).fit(y), np.diff(y, axis=0)
    X = np.column_stack([y[2:-1], steps[1:-1], steps[:-2], oracles.terms(120, trend)[3:]])
    coef = np.array([oracles.lad(X, column) for column in steps[2:].T])
    np.testing.assert_allclose(model.coef_, coef, rtol=1e-6)
    np.testing.assert_array_equal(np.hstack([model.phi_, *model.psi_]), model.coef_[:, :9])
    np.testing.assert_allclose(model.residuals_, steps[2:] - X @ model.coef_.T, atol=1e-7)
    np.testing.assert_allclose(model.predict(y)[3:], y[3:] - model.residuals_)


def test_var_summary(walks):
    model = quick(LADVAR).fit(pd.DataFrame(walks, columns=list("abc")))
    table = model.summary().to_frame().set_index(["equation", "term"])
    assert table.loc[("b", "c.level")].tolist() == [model.phi_[1, 2], *model.conf_int()[1, 2]]
    assert table.loc[("c", "intercept"), "coef"] == model.intercept_[2]


def test_var_says_when_it_drops_dates(walks):
    walks[:20, 0] = np.nan
    with pytest.warns(UnitRootWarning, match="only the 100 they share"):
        np.testing.assert_array_equal(LADVAR().fit(walks).coef_, LADVAR().fit(walks[20:]).coef_)


def test_var_refuses_what_it_cannot_do(walks, rng):
    with pytest.warns(UnitRootWarning, match="collinear"):
        model = LADVAR().fit(walks[:, [0, 0]])
    with pytest.raises(ValueError, match="collinear"):
        model.conf_int()
    with pytest.raises(ValueError, match="need at least"):
        LADVAR(lags=5).fit(walks[:20])
    with pytest.raises(ValueError, match="beyond the limit of 200"):
        LADVAR().fit(rng.normal(size=(20, 300)))


def test_regressor_weights_act_as_repeats_and_warm_starts_agree(rng):
    X, y, counts = 1e9 + rng.normal(size=(80, 2)), rng.normal(size=80), rng.integers(0, 4, 80)
    repeated = LADRegressor().fit(X.repeat(counts, axis=0), y.repeat(counts))
    weighted = LADRegressor(warm_start=True).fit(X, -y).fit(X, y, sample_weight=counts)
    np.testing.assert_allclose(weighted.coef_, repeated.coef_)
    centred = np.column_stack([np.ones(80), X - 1e9])
    np.testing.assert_allclose(weighted.coef_, oracles.lad(centred, y, 1.0 * counts)[1:])


def test_regressor_takes_unaligned_arrays(rng):
    """The sanitizer would stop a kernel that read these in place."""
    packed = np.zeros(30, dtype=[("flag", "u1"), ("X", "f8", 2), ("y", "f8")])
    X, y = packed["X"], packed["y"] = rng.normal(size=(30, 2)), rng.normal(size=30)
    found = LADRegressor().fit(packed["X"], packed["y"])
    np.testing.assert_array_equal(found.coef_, LADRegressor().fit(X, y).coef_)


def test_regressor_reports_its_rank(rng):
    x = rng.normal(size=50)
    with pytest.warns(UnitRootWarning, match="rank 2, not 4"):
        model = LADRegressor().fit(np.column_stack([x, 3 * x + 1, np.full(50, 0.1)]), 2 * x)
    assert model.rank_ == 2
    np.testing.assert_allclose(model.coef_, [2, 0, 0])


@pytest.mark.parametrize(
    ("y", "weights", "message"),
    [
        (np.array([1, np.nan, 3]), [1, 0, 1], "NaN"),
        (np.ma.masked_equal([1.0, 2, 3], 2), None, "masked"),
        (np.arange(3.0), [1, -1, 1], "got -1.0 at row 1"),
        (np.arange(3.0), [0, 0, 0], "zero"),
    ],
)
def test_regressor_refuses_bad_data(y, weights, message):
    with pytest.raises(ValueError, match=message):
        LADRegressor().fit(np.arange(3.0)[:, None], y, sample_weight=weights)
