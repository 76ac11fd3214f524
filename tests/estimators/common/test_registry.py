"""The registry is complete and true, or the common tests would pass over an estimator."""

import re

import pytest
from registry import REGISTRY, WRAPPERS, takes
from sklearn.base import BaseEstimator

import unitroot


def test_every_public_estimator_is_registered():
    public = [getattr(unitroot, name) for name in unitroot.__all__]
    classes = [each for each in public if isinstance(each, type)]
    assert {*REGISTRY, *map(type, WRAPPERS)} == {
        each for each in classes if issubclass(each, BaseEstimator)
    }


@pytest.mark.parametrize("estimator", REGISTRY)
def test_the_traits_are_those_of_the_class(estimator):
    entry, model = REGISTRY[estimator], estimator()
    assert entry.kind in ("series", "panel", "group", "panel of groups", "regression")
    assert hasattr(model, "predict") == (entry.forecasts or entry.kind == "regression")
    assert callable(getattr(model, "test", None)) == entry.tests
    assert takes(estimator, "n_resamples") == entry.bootstraps
    assert takes(estimator, "trend") == bool(entry.trends)


@pytest.mark.parametrize("estimator", REGISTRY)
def test_each_parameter_has_allowed_values_which_its_docstring_lists(estimator):
    for name, default in estimator().get_params().items():
        allowed = estimator._allowed[name]
        assert default in allowed
        (line,) = re.findall(rf"^    {name} : .*", estimator.__doc__, re.MULTILINE)
        listed = set(re.findall(r'"([^"]+)"', line))
        assert listed == {each for each in allowed.options if isinstance(each, str)}, name
