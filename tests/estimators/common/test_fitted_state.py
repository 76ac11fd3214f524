"""What a fit keeps, and when it is no longer used."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes
from registry import BOOTSTRAP_TESTS, REGISTRY, TESTS, build, data_for, fit, takes
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

pytestmark = ignore_notes


def answer(model, frame):
    """All that a fitted estimator computes, as one array."""
    parts = [
        getattr(model, name)(frame) for name in ("predict", "transform") if hasattr(model, name)
    ]
    if REGISTRY[type(model)].tests:
        parts.append(model.test().pvalue)
    return np.concatenate([np.ravel(part) for part in parts])


@pytest.mark.parametrize("estimator", REGISTRY)
def test_pickles_and_clones_give_the_same_answers(walks, estimator):
    frame = pd.DataFrame(walks, columns=list("abc"))
    model = fit(build(estimator, **({"lags": 1} if takes(estimator, "lags") else {})), frame)
    if REGISTRY[estimator].kind != "panel of groups":
        assert model.feature_names_in_.tolist() == list("abc")
    for copy in (pickle.loads(pickle.dumps(model)), fit(clone(model), frame)):
        np.testing.assert_array_equal(answer(copy, frame), answer(model, frame))


@pytest.mark.parametrize("test", TESTS)
def test_the_callers_data_are_neither_changed_nor_kept(walks, test):
    data, estimator = walks.copy(), build(test)
    result = estimator.test(data_for(test, data))
    np.testing.assert_array_equal(data, walks)
    data[:] = 0
    assert tuple(estimator.test()) == tuple(result)


@pytest.mark.parametrize("test", BOOTSTRAP_TESTS)
def test_stale_fits_are_not_used(walks, test):
    model = build(test).fit(data_for(test, walks))
    assert model.set_params(n_resamples=39).test().null_distribution.shape == (39,)
    change = {"trend": "ct"} if "ct" in REGISTRY[test].trends else {"lags": 3}
    with pytest.raises(ValueError, match="changed since fit"):
        model.set_params(**change).test()
    with pytest.raises(ValueError, match="constant"):
        model.set_params(**build(test).get_params()).fit(data_for(test, np.ones((20, 3))))
    with pytest.raises(NotFittedError):
        model.test()
