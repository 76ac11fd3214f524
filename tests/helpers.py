"""Marks, and ways to run estimators quickly."""

from inspect import signature

import pytest
from sklearn.model_selection import GridSearchCV, ParameterGrid, TimeSeriesSplit

from unitroot._engine.driver import draw_key

# An old matplotlib calls what a new pyparsing has deprecated.
no_warnings = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:matplotlib")
ignore_notes = pytest.mark.filterwarnings("ignore::unitroot.UnitRootWarning")


def quick(test, **parameters):
    """A seeded estimator with few resamples."""
    accepted = signature(test).parameters
    defaults = {"random_state": 0, "n_resamples": 99}
    return test(**{name: defaults[name] for name in defaults if name in accepted} | parameters)


def rebuilt(rebuilder, count):
    """The series of the first replicates, at seed 0."""
    return [rebuilder.rebuilt_series(draw_key(0), b) for b in range(count)]


def combinations(**options):
    """Every combination of these options, with each trend and each way to give lags."""
    return ParameterGrid({"trend": ["n", "c", "ct"], "lags": [0, 3, "bic"], **options})


def best(estimator, grid, y):
    """The settings that forecast best."""
    return GridSearchCV(estimator, grid, cv=TimeSeriesSplit()).fit(y).best_params_
