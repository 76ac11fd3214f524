import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes, no_warnings, quick
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from studies.processes import as_long_table
from unitroot import (
    AdaptiveADF,
    BootstrapKPSS,
    BubbleADF,
    HybridADF,
    PanelADF,
    SelectStationary,
    SetarRBB,
    UnitRootWarning,
)


@pytest.fixture
def frame(rng):
    X = pd.DataFrame(rng.normal(size=(300, 4)), columns=list("abcd"))
    return X.assign(b=(X["b"] + 0.3).cumsum(), d=(X["d"] - 0.3).cumsum())


@no_warnings
def test_it_keeps_the_stationary_columns_in_a_pipeline(frame):
    pipeline = make_pipeline(SelectStationary(adjust="bh", random_state=0), Ridge())
    selector = pipeline.fit(frame, 2 * frame["c"])[0]
    assert selector.get_feature_names_out().tolist() == ["a", "c"]
    np.testing.assert_allclose(pipeline[1].coef_, [0, 2], atol=0.02)
    expected = AdaptiveADF(n_resamples="auto", random_state=0).test(frame).adjust("bh")
    np.testing.assert_array_equal(selector.pvalues_, expected.pvalue)
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(selector)).transform(frame), frame[["a", "c"]]
    )


@no_warnings
@pytest.mark.parametrize("container", [pd.DataFrame, pl.DataFrame, dict])
def test_a_column_of_dates_gives_the_order_and_is_dropped(frame, container):
    X = container(
        {"date": pd.date_range("2001", periods=300).to_numpy()}
        | {n: frame[n].to_numpy() for n in frame}
    )
    selector = SelectStationary(random_state=0).fit(X)
    assert selector.get_support().tolist() == [False, True, False, True, False]
    assert selector.transform(X).dtype == float
    assert list(selector.set_output(transform="pandas").transform(X)) == ["a", "c"]


@ignore_notes
@pytest.mark.parametrize(
    "test",
    [
        quick(BootstrapKPSS),
        make_pipeline(StandardScaler(), quick(HybridADF, lags="bic")),
        GridSearchCV(quick(HybridADF), {"lags": [0, 1]}, cv=TimeSeriesSplit(2)),
    ],
    ids=repr,
)
def test_any_test_pipeline_or_search_can_decide(frame, test):
    assert SelectStationary(test).fit(frame).get_support().tolist() == [True, False, True, False]


def test_a_column_that_cannot_be_tested_is_dropped_with_a_warning(frame):
    with pytest.warns(UnitRootWarning, match="'a' cannot be tested.*constant"):
        selector = SelectStationary(random_state=0).fit(frame.assign(a=3.0))
    assert (selector.pvalues_[0], selector.get_support().sum()) == (1, 1)


def test_a_warning_that_undermines_a_verdict_is_passed_on(rng):
    steps = rng.normal(size=(300, 12))
    steps[:60] *= 6
    for test in (quick(SetarRBB), make_pipeline(StandardScaler(), quick(SetarRBB))):
        with pytest.warns(UnitRootWarning, match="heteroskedastic"):
            SelectStationary(test).fit(steps.cumsum(axis=0))


def test_what_it_cannot_use_is_refused(frame, walks):
    for test in (BubbleADF(), PanelADF(), Ridge()):
        with pytest.raises(ValueError, match="test must be"):
            SelectStationary(test).fit(frame)
    for X in (frame["a"], as_long_table(walks[None])):
        with pytest.raises(ValueError, match="a column for each feature"):
            SelectStationary().fit(X)
