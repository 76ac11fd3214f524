"""Every public estimator, with what the common tests must know to run it.

A new estimator needs one entry here, and then gets each common test that its traits select.
"""

from dataclasses import dataclass, field

import numpy as np
from helpers import quick

import unitroot
from studies.processes import as_long_table


@dataclass(frozen=True)
class Entry:
    # "series" takes each column alone, "panel" pools them, "group" relates them to each other,
    # "panel of groups" takes a long table of such groups, and "regression" needs a target too.
    kind: str
    # The hypothesis of its `test`, or None if it has no such method.
    null: str | None = "unit root"
    forecasts: bool = False
    bootstraps: bool = True
    # Whether it takes seasons out and tests the level that is left.
    level: bool = False
    # Which of "n", "c" and "ct" it accepts at its other defaults.
    trends: tuple = ("n", "c", "ct")
    # A rule by which it can choose its lags.
    lag_rule: str = "maic"
    # Settings without which it refuses undated data.
    needs: dict = field(default_factory=dict)
    # Further settings, for a table of only ten rows.
    needs_if_short: dict = field(default_factory=dict)

    @property
    def tests(self):
        return self.null is not None


REGISTRY = {
    unitroot.HybridADF: Entry("series", level=True, forecasts=True),
    unitroot.HybridLAD: Entry("series", level=True, forecasts=True),
    unitroot.BootstrapADF: Entry("series", level=True, forecasts=True),
    unitroot.BootstrapLAD: Entry("series", level=True, forecasts=True),
    unitroot.SetarRBB: Entry("series", level=True, forecasts=True, trends=("n", "c")),
    unitroot.ELUnitRoot: Entry(
        "series", level=True, forecasts=True, bootstraps=False, trends=("n", "c")
    ),
    unitroot.AdaptiveADF: Entry("series", level=True, trends=("c", "ct")),
    unitroot.BootstrapKPSS: Entry(
        "series", "stationarity", level=True, trends=("c", "ct"), lag_rule="auto"
    ),
    unitroot.BreakADF: Entry("series", level=True, trends=(), needs_if_short={"trim": 0.25}),
    unitroot.BubbleADF: Entry("series", "no bubble", level=True, trends=(), lag_rule="bic"),
    unitroot.BootstrapHEGY: Entry(
        "series",
        "seasonal unit roots",
        trends=("c", "ct"),
        needs={"period": 4},
        needs_if_short={"period": 2},
    ),
    unitroot.PanelLAD: Entry("panel", forecasts=True),
    unitroot.PanelADF: Entry("panel"),
    unitroot.EngleGranger: Entry("group", "no cointegration"),
    unitroot.Johansen: Entry("group", "no cointegration", lag_rule="bic"),
    unitroot.PanelEngleGranger: Entry("panel of groups", "no cointegration"),
    unitroot.LADVAR: Entry("group", None, forecasts=True),
    unitroot.AutoDifferencer: Entry("series", None, bootstraps=False, trends=()),
    unitroot.LADRegressor: Entry("regression", None, bootstraps=False, trends=()),
}


# The estimators that run a test of the user's choice, each with one to run.
WRAPPERS = [
    unitroot.CalibratedTest(quick(unitroot.HybridADF), n_resamples=19),
    unitroot.SelectStationary(),
]


def select(**traits):
    """The classes whose entries have all of these traits."""
    found = [
        estimator
        for estimator, entry in REGISTRY.items()
        if all(getattr(entry, name) == value for name, value in traits.items())
    ]
    # pytest would only skip a test that has no cases.
    assert found, f"No estimator has {traits}"
    return found


def takes(estimator, parameter):
    return parameter in estimator().get_params()


def build(estimator, **parameters):
    """As `quick`, with the settings that it needs to run."""
    return quick(estimator, **REGISTRY[estimator].needs | parameters)


def data_for(estimator, columns):
    """As much of a 2-D array as gives one result, in a layout that the estimator takes."""
    if REGISTRY[estimator].kind == "panel of groups":  # each column beside its neighbour
        return as_long_table(np.array([columns, np.roll(columns, 1, axis=1)]))
    return columns[:, 0] if REGISTRY[estimator].kind == "series" else columns


def fit(model, columns):
    """Fit any kind of estimator to a table."""
    if REGISTRY[type(model)].kind == "regression":
        return model.fit(columns, [row**0.5 for row in range(len(columns))])
    is_long = REGISTRY[type(model)].kind == "panel of groups"
    return model.fit(data_for(type(model), columns) if is_long else columns)


TESTS = select(tests=True)
WIDE_TESTS = [test for test in TESTS if REGISTRY[test].kind != "panel of groups"]
SERIES_TESTS = select(tests=True, kind="series")
LEVEL_TESTS = select(level=True)
BOOTSTRAP_TESTS = select(tests=True, bootstraps=True)
FORECASTERS = select(forecasts=True)
