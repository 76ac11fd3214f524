import numpy as np
import oracles
import pandas as pd
import pytest
from helpers import quick
from scipy.signal import lfilter
from statsmodels.tsa.vector_ar.var_model import VAR

from unitroot import LADVAR, UnitRootWarning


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


def test_intervals_do_not_depend_on_threads(walks):
    alone, shared = (quick(LADVAR, n_jobs=n).fit(walks).conf_int() for n in (1, 2))
    np.testing.assert_array_equal(alone, shared)


@pytest.mark.parametrize("rule", ["aic", "bic"])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_var_chooses_the_lags_that_statsmodels_does(rng, rule, trend):
    chosen = set()
    for order in (0, 1, 2, 3) * 3:
        y = lfilter([1], [1, *[-0.2] * order], rng.normal(size=(200, 2)), axis=0).cumsum(axis=0)
        model = LADVAR(lags=rule, max_lags=5, trend=trend).fit(y)
        assert model.lags_ + 1 == VAR(y).select_order(6, trend).selected_orders[rule]
        np.testing.assert_array_equal(
            model.coef_, LADVAR(lags=model.lags_, trend=trend).fit(y).coef_
        )
        chosen.add(model.lags_)
    assert len(chosen) > 2


@pytest.mark.parametrize("max_lags", [None, 28, 200])
def test_a_wide_search_does_not_end_at_the_most_lags(walks, max_lags):
    assert LADVAR(lags="bic", max_lags=max_lags).fit(walks).lags_ == 0
