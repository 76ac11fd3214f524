"""The state of a public object of 0.1.0, 0.2.0 or 0.3.0, in today's plain format.

The three are told apart by the fields that they have. A private object is read through `vars`
alone, with a default for each field that an earlier release lacked, and is never changed: several
public objects may share it.
"""

import math
from typing import Any

import numpy as np

import unitroot

from .._format import State

_NO_ROLES = {"time": None, "unit": None, "values": None}
_NO_ADJUSTMENT = (0.0, 0, None)
_RENAMED = {
    "_columns": "columns",
    "_floor": "floor",
    "_floors": "floors",
    "_varied": "varied",
    "_alpha": "alpha",
    "_estimates": "estimates",
    "_results": "results",
    "_pages": "pages",
    "_kinds": "kinds",
    "_break": "last_before_break",
    "_differencer_order": "differencer_order",
    "_differencer_period": "differencer_period",
}
_FORECASTERS = "BootstrapADF BootstrapLAD ELUnitRoot HybridADF HybridLAD PanelLAD SetarRBB"
# Where tests kept their models before all had `_fitted`, and what LADVAR kept.
_EARLY_MODELS = "_columns _series _models _pooled _fits _skipped _group _model"
_VAR_MODEL = "_trend _lags _units _scalings _levels _coef _rank _first_tick _adjustments"


def read(unpickled: Any, state: State) -> State:
    if hasattr(unpickled, "get_params"):
        return _estimator(unpickled, state)
    state = {_RENAMED.get(name, name): value for name, value in state.items()}
    if isinstance(unpickled, unitroot.UnitRootResult):
        return _result(unpickled, state)
    if isinstance(unpickled, unitroot.Diagnosis):
        return _diagnosis(state)
    if isinstance(unpickled, unitroot.Dated):
        return state | {"roles": vars(state["roles"]), "stated": (None,) * 4}
    return state


def _fields(old: Any, **defaults: Any) -> State:
    return defaults | vars(old)


def _dates(old: Any) -> State:
    dates = _fields(old, assumed=False)
    return {
        "local_times": dates["times"],
        "as_written": dates["written"],
        "utc_offsets": dates["offsets"],
        "spelling": dates["spelling"],
        "is_assumed": dates["assumed"],
        "zone": None,
        "freq": None,
        "holidays": None,
    }


def _calendar(table: State) -> State | None:
    if table.get("times") is not None:
        return {"index": table["times"]}
    if table.get("calendar") is None:
        return None
    calendar = vars(table["calendar"])
    grid = calendar["grid"] and _fields(calendar["grid"], slots=(), hours_early=0)
    keys = "unit", "step", "weekdays", "slots", "hours_early"
    return {
        "dates": _dates(calendar["dates"]),
        "frequency": grid and tuple(grid[key] for key in keys),
        "ticks": calendar["ticks"],
        "spacing": calendar["spacing"],
    }


def _table(old: Any) -> State:
    table = _fields(old, n_empty=0, counters=(), first_number=None, absence=None)
    return {
        "is_flat": table["flat"],
        "columns": table["labels"],
        "rows": table["order"],
        "calendar": _calendar(table),
        "n_empty_rows": table["n_empty"],
        "first_row_number": table["first_number"],
    } | {key: table[key] for key in ("values", "names", "unreadable", "counters", "absence")}


def _data(old: Any) -> State:
    data = vars(old)
    roles = vars(data["roles"]) if "roles" in data else _NO_ROLES
    if "parts" not in data:
        return {"tables": [_table(old)], "roles": roles}
    layout = vars(data["date_format"]) | {
        "slots": data["slots"],
        "value_columns": data["value_names"],
        "n_rows": data["n_rows"],
        "columns": data["labels"],
        "is_flat": data["flat"],
    }
    return {"tables": list(map(_table, data["parts"])), "roles": roles, "layout": layout}


def _series(old: Any) -> State:
    series = vars(old)
    return {
        "rows": series["gapped_rows"],
        "ticks": series["gapped_ticks"],
        "dates": series["dates"] and _dates(series["dates"]),
        "notes_on_gaps": [(vars(note)["text"], vars(note)["quiet"]) for note in series["notes"]],
    } | {key: series[key] for key in ("name", "values", "first_row", "periods")}


def _scaling(old: Any) -> tuple[Any, ...]:
    return tuple(vars(old)[key] for key in ("origin", "drift", "scale"))


def _adjustment(old: Any) -> tuple[Any, ...]:
    if old is None:
        return _NO_ADJUSTMENT
    return tuple(vars(old)[key] for key in ("drift", "n_skipped", "pattern"))


def _equation(fit: State) -> State:
    model = _fields(fit["model"], trend="c", cuts=None)
    return {
        "first_row": vars(fit["series"])["first_row"],
        "adjustment": _adjustment(fit.get("adjustment")),
        "scaling": _scaling(model.get("scaling") or model["units"]),
        "lags": vars(model["scan"])["lags"] if "scan" in model else model["lags"],
        "trend": model["trend"],
        "coef": model["coef"],
        "thresholds": model["cuts"],
    }


def _fits(state: State) -> dict[int, State]:
    """The fields of each sample's fit, or of each unit's in a panel, by position."""
    if "_fitted" in state:
        fits = dict(enumerate(vars(outcome)["fit"] for outcome in state["_fitted"]))
        fits = vars(vars(fits[0])["model"]).get("fits", fits) if fits[0] else fits
    elif "_fits" in state:
        fits = state["_fits"]
    elif "_columns" in state:
        fits = {at: each for at, each in enumerate(state["_columns"]) if vars(each)["model"]}
    else:
        pairs = enumerate(zip(state["_series"], state["_models"], strict=True))
        return {at: {"series": series, "model": model} for at, (series, model) in pairs}
    return {at: vars(fit) for at, fit in fits.items() if fit}


def _relation(state: State) -> State:
    if "_fitted" not in state:
        return {"members": list(range(len(state["_group"]))), "pattern": None}
    fit = _fits(state)[0]
    members, pattern = vars(fit["sample"])["members"], vars(fit["model"]).get("pattern")
    return {"members": list(members), "pattern": pattern}


def _vector_equation(state: State) -> State:
    scalings = state.get("_scalings") or state["_units"]
    has_gap = np.isnan(vars(state["_training"])["values"]).any(axis=1)
    return {
        "first_tick": state.get("_first_tick", int(has_gap.argmin())),
        "adjustments": list(map(_adjustment, state.get("_adjustments", [None] * len(scalings)))),
        "scalings": list(map(_scaling, scalings)),
    } | {key: state[f"_{key}"] for key in ("lags", "trend", "coef", "rank")}


def _sieve(model: State, trend: str) -> tuple[Any, ...]:
    """The null model of KPSS. That of 0.2.0 was an AR(1), which it worked out when it tested."""
    if "sieve" in model:
        sieve = _fields(model["sieve"], psi=(), moving_average=0.0)
        return tuple(sieve[key] for key in ("shocks", "phi", "psi", "moving_average"))
    x, terms = model["residuals"], len(trend)
    estimate = float(x[1:] @ x[:-1] / (x[:-1] @ x[:-1]))
    shocks = np.append(x[0], x[1:] - estimate * x[:-1])
    bias = (terms + (2 + terms) * estimate) / len(x)
    root = min(max(estimate + bias, -0.99), 1 - 1.4 / math.sqrt(len(x)))
    if estimate > root:
        shocks[0] = math.sqrt(np.mean(shocks[1:] ** 2) / (1 - root**2))
    return shocks, root - 1, (), 0.0


def _complete_differencer(state: State) -> None:
    orders, headings = state["orders_"], ("series", "order", "test", "statistic", "pvalue")
    no_steps = unitroot.Table({name: np.empty(0, object) for name in (*headings, "decision")})
    state.setdefault("steps_", no_steps)
    state.setdefault("seasonal_orders_", np.zeros_like(orders))
    state.setdefault("periods_", np.full(len(orders), state.setdefault("period_", None) or 1))
    if "series_" not in state:
        state["series_"] = vars(state["_training"])["names"]


def _estimator(estimator: Any, state: State) -> State:
    is_var = isinstance(estimator, unitroot.LADVAR)
    if "_training" not in state:  # but a LADVAR may hold the parts of a fit that failed
        return _without(state, _VAR_MODEL) if is_var else state
    fit = state["_stored_fit"] = {"data": _data(state["_training"])}
    if is_var:
        fit["equation"] = _vector_equation(state)
        return _without(state, f"_training {_VAR_MODEL}")
    if isinstance(estimator, unitroot.AutoDifferencer):
        _complete_differencer(state)
        return _without(state, "_training")
    fit["parameters"] = state.pop("_fitted_with")
    if isinstance(estimator, unitroot.EngleGranger | unitroot.Johansen):
        fit["relation"] = _relation(state)
    elif isinstance(estimator, unitroot.BootstrapKPSS):
        models = {at: _fields(each["model"]) for at, each in _fits(state).items()}
        fit["sieves"] = {
            at: _sieve(each, fit["parameters"]["trend"]) for at, each in models.items()
        }
    elif any(isinstance(estimator, getattr(unitroot, name)) for name in _FORECASTERS.split()):
        fit["equations"] = {at: _equation(each) for at, each in _fits(state).items()}
    return _without(
        state, "_training _fitted" if "_fitted" in state else f"_training {_EARLY_MODELS}"
    )


def _without(state: State, names: str) -> State:
    return {name: value for name, value in state.items() if name not in names.split()}


def _result(result: Any, state: State) -> State:
    state.setdefault("n_resamples", state["settings"].get("n_resamples"))
    if wording := state.pop("_wording", None):
        words = vars(wording)
        under = words.get("stationary_under") or words["reverting"]
        state["wording"] = words["subject"], words["rejected"], words["retained"], under
    if picture := state.pop("_picture", None):
        state["picture"] = vars(picture) | {"series": _series(vars(picture)["series"])}
    if state.get("break_date") is not None:
        state.setdefault("break_dates", (state["break_date"],))
    if type(result) is unitroot.UnitRootResult:
        # Before 0.3.0 one class served all tests, and a pickle makes its object before it reads it.
        object.__setattr__(result, "__class__", _class_of_result(state))
    return state


def _class_of_result(state: State) -> type:
    by_detail = {
        "units": unitroot.PanelResult,
        "frequencies": unitroot.SeasonalResult,
        "break_date": unitroot.BreakResult,
        "episodes": unitroot.BubbleResult,
    }
    usual = (
        unitroot.CointegrationResult if state["test"] == "EngleGranger" else unitroot.UnitRootResult
    )
    return next((kind for name, kind in by_detail.items() if state.get(name) is not None), usual)


def _diagnosis(state: State) -> State:
    state["series"] = _series(state.pop("_series"))
    state.pop("_scales", None)
    state.setdefault("differencer_order", state["order"])
    if conclusion := state.pop("_conclusion", None):
        return state | {"conclusion": tuple(vars(conclusion)[k] for k in ("name", "why", "advice"))}
    result, (estimate, _, high), name = state["result"], state["half_life"], "unclear"
    is_doubted = result.notes or state["stationarity"].reject or math.isinf(estimate)
    if result.mean_reverting and not (is_doubted or state["order"]):
        name = "trend-stationary" if state["trend"] == "ct" else "stationary"
    elif not result.reject and state["order"] and math.isinf(high):
        name = "unit root" if state["last_before_break"] is None else name
    why = "Release 0.2.0 drew no conclusion, so this one rests on the figures below."
    return state | {"conclusion": (name, why, "Run diagnose again for today's page.")}
