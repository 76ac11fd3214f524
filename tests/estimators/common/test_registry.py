"""The registry is complete and true, or the common tests would pass over an estimator."""

import pytest
from registry import REGISTRY, takes
from sklearn.base import BaseEstimator

import unitroot


def test_every_public_estimator_is_registered():
    public = [getattr(unitroot, name) for name in unitroot.__all__]
    classes = [each for each in public if isinstance(each, type)]
    # That one takes only long tables, and has the common tests in its own file.
    assert {*REGISTRY, unitroot.PanelEngleGranger} == {
        each for each in classes if issubclass(each, BaseEstimator)
    }


@pytest.mark.parametrize("estimator", REGISTRY)
def test_the_traits_are_those_of_the_class(estimator):
    entry, model = REGISTRY[estimator], estimator()
    assert entry.kind in ("series", "panel", "group", "regression")
    assert hasattr(model, "predict") == (entry.forecasts or entry.kind == "regression")
    assert callable(getattr(model, "test", None)) == entry.tests
    assert takes(estimator, "n_resamples") == entry.bootstraps
    assert takes(estimator, "trend") == bool(entry.trends)
