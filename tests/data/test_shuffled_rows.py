"""Undated rows whose index shows that they were shuffled."""

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import train_test_split

from unitroot import AutoDifferencer, HybridADF, Johansen, UnitRootWarning, dated
from unitroot._data.reading import read_apart

pytestmark = pytest.mark.filterwarnings("error:.*look shuffled")


@pytest.fixture
def X(rng):
    return pd.DataFrame(rng.normal(size=(200, 2)).cumsum(axis=0), columns=["a", "b"])


@pytest.mark.parametrize("estimator", [AutoDifferencer, HybridADF, Johansen])
def test_a_shuffled_split_is_warned_of_and_the_remedies_work(X, estimator):
    train = train_test_split(X, random_state=0)[0]
    with pytest.warns(UnitRootWarning, match="look shuffled.*shuffle=False"):
        estimator().fit(train)
    for remedy in (train.sort_index(), train.reset_index(drop=True), dated(train, time=False)):
        estimator().fit(remedy)


def test_rows_in_time_order_are_silent_whatever_their_index(X, rng):
    for index in (rng.permutation(200), np.arange(200)[::-1], np.arange(200) % 50):
        np.testing.assert_array_equal(read_apart(X.set_axis(index)).values, X)


def test_noise_is_seldom_warned_of(rng, recwarn):
    for _ in range(300):
        read_apart(pd.Series(rng.normal(size=100), rng.permutation(100)))
    assert len(recwarn) <= 15


def test_constant_and_empty_columns_hide_nothing(X):
    with pytest.warns(UnitRootWarning, match="look shuffled"):
        read_apart(X.assign(a=1.0, c=np.nan)[["a", "c", "b"]].sample(frac=1, random_state=0))
