"""The pickles of 0.1.0, which named its classes by private paths.

Each of those paths is kept importable, and holds stand-ins that migrate the state they are given
and then become today's class. `format_2.py` then takes the object on.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from .._data.calendar import Calendar
from .._data.dates import PLAIN_NUMBERS, Dates, read_dates
from .._data.problems import describe
from .._data.table import Table
from .._estimators.base.fit import Fit, Outcome
from .._estimators.base.samples import Refusal
from .._estimators.differencer.orders import STEP_COLUMNS
from .._models.adjustment import NO_ADJUSTMENT
from .._reporting import cautions

State = dict[str, Any]

# The module of 0.1.0: today's module, and the names that a pickle may have taken from it.
MOVES = {
    "_autoregression": ("_models.autoregression", "Autoregression"),
    "_bootstrap_adf": ("_estimators.bootstrap_adf.estimator", "BootstrapADF"),
    "_bootstrap_lad": ("_estimators.bootstrap_lad", "BootstrapLAD"),
    "_detrending": ("_models.detrending", "Units"),
    "_differencer": ("_estimators.differencer.estimator", "AutoDifferencer"),
    "_el": ("_estimators.el.estimator", "ELUnitRoot", "ScaledModel"),
    "_hybrid_adf": ("_estimators.hybrid_adf", "HybridADF", "UnionModel"),
    "_hybrid_lad": ("_estimators.hybrid_lad", "HybridLAD"),
    "_input": ("_data.columns", "Columns"),
    "_lad_regressor": ("_estimators.lad_regressor", "LADRegressor"),
    "_lad_var": ("_estimators.lad_var", "LADVAR"),
    "_long_format": ("_data.long_format", "panel_from_long"),
    "_panel": ("_estimators.panel_lad.estimator", "PanelLAD"),
    "_problems": ("_data.problems", "UnitRootWarning"),
    "_result": ("_reporting.result", "UnitRootResult"),
    "_results": ("_reporting.result_set", "UnitRootResults"),
    "_sensitivity": ("_tools.sensitivity", "SensitivityTable", "sensitivity"),
    "_series": ("_data.series", "Series"),
    "_setar": ("_estimators.setar", "SetarRBB"),
    "_table": ("_data.table", "Table"),
    "_threshold_model": ("_models.threshold", "Scan", "ThresholdModel"),
    "_univariate": ("_stored.format_1", "Column"),
}


class Column:
    """The record of one fitted column in 0.1.0. It lasts only until its estimator is migrated."""


def _columns(state: State) -> None:
    times = state.pop("times", None)
    if times is not None:
        found = read_dates(times, numbers=True).dates
        dates = found[0] if found else Dates(np.arange(len(times)), times, spelling=PLAIN_NUMBERS)
        state["calendar"] = Calendar.of(dates)


def _fit(series: Any, model: Any, state: State) -> Fit[Any]:
    if (calendar := state["_training"].calendar) is not None:
        vars(series).update(dates=calendar.dates, periods=calendar.periods)
    return Fit(series, model, notes=cautions.far_start(series.values, state["trend"]))


def _as_rows(state: State) -> None:
    """Count the time in rows, even across absent dates, as the trends of 0.1.0 did."""
    training = state["_training"]
    if (calendar := training.calendar) is not None:
        vars(calendar)["ticks"] = np.arange(len(training.values))
        if calendar.grid and calendar.grid.jumps(calendar.dates).max(initial=1) > 1:
            vars(calendar)["grid"] = None


def _one_series_test(state: State) -> None:
    if "_training" not in state:
        return
    _as_rows(state)
    state["_fitted"] = []
    for column in state.pop("_columns"):
        name = state["_training"].names[column.position]
        if column.model is not None:
            state["_fitted"].append(Outcome(name, _fit(column.series, column.model, state)))
        else:
            reason = column.problem.removeprefix(f"{describe(name)} ")
            state["_fitted"].append(Outcome(name, refusal=Refusal(name, describe(name), reason)))
    state["_fitted_with"] |= {"period": None, "missing": "auto"}


def _panel(state: State) -> None:
    pairs = zip(state.pop("_series", ()), state.pop("_models", ()), strict=False)
    if "_training" in state:
        _as_rows(state)
        state["_fits"] = {at: _fit(*pair, state) for at, pair in enumerate(pairs)}
        state["_skipped"] = {}
        state["_fitted_with"]["missing"] = "auto"


def _var(state: State) -> None:
    if "_training" in state:
        _as_rows(state)
        values = state["_training"].values
        state["_first_tick"] = int(np.isnan(values).any(axis=1).argmin())
        state["_adjustments"] = [NO_ADJUSTMENT] * values.shape[1]


def _differencer(state: State) -> None:
    if "orders_" in state:
        state["seasonal_orders_"], state["period_"] = np.zeros_like(state["orders_"]), None
        state["steps_"] = Table({name: np.empty(0, object) for name in STEP_COLUMNS})


_ONE_SERIES_TESTS = (
    "BootstrapADF",
    "BootstrapLAD",
    "ELUnitRoot",
    "HybridADF",
    "HybridLAD",
    "SetarRBB",
)
MIGRATIONS: dict[str, Callable[[State], None]] = {
    **dict.fromkeys(_ONE_SERIES_TESTS, _one_series_test),
    "Columns": _columns,
    "PanelLAD": _panel,
    "LADVAR": _var,
    "AutoDifferencer": _differencer,
}


def _stand_in(current: type, migrate: Callable[[State], None]) -> type:
    def set_state(self: Any, state: State) -> None:
        migrate(state)
        object.__setattr__(self, "__class__", current)
        getattr(self, "__setstate__", vars(self).update)(state)

    return type(current.__name__, (), {"__setstate__": set_state})


def register() -> None:
    for old_path, (path, *names) in MOVES.items():
        old = ModuleType(f"unitroot.{old_path}")
        module = import_module(f"unitroot.{path}")
        for name in names:
            current = getattr(module, name)
            setattr(
                old, name, _stand_in(current, MIGRATIONS[name]) if name in MIGRATIONS else current
            )
        sys.modules[old.__name__] = old
