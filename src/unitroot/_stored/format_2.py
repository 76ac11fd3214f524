"""The pickles of 0.2.0, which record no version."""

import math
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from .._data.problems import Note, NoteKind, describe
from .._data.series import Series
from .._estimators import (
    LADVAR,
    AdaptiveADF,
    AutoDifferencer,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    EngleGranger,
    PanelADF,
    PanelLAD,
    bubble_adf,
)
from .._estimators.base.fit import Fit, GroupFit, Outcome, fits_by_column
from .._estimators.base.panel import PANEL_SUBJECT, PanelModel, panel_fit
from .._estimators.base.samples import Group, Refusal
from .._estimators.base.series import SeriesEstimator
from .._estimators.base.systems import notes_on_members
from .._estimators.break_adf import BreakModel
from .._estimators.bubble_adf.model import BubbleModel
from .._estimators.kpss import Sieve
from .._estimators.panel_lad.statistics import LADPanel
from .._format import UPGRADES
from .._models import detrending, memory
from .._models.autoregression import Autoregression
from .._models.broken_trend import BreakSearch, fit_broken_trend
from .._models.detrending import N_TERMS
from .._models.memory import has_short_memory
from .._models.threshold import ThresholdModel
from .._reporting.detailed_results import (
    BreakResult,
    BubbleResult,
    CointegrationResult,
    PanelResult,
    SeasonalResult,
)
from .._reporting.question import Wording
from .._reporting.result import UnitRootResult
from .._tools.diagnosis.conclusion import Signs
from .._tools.diagnosis.report import Diagnosis

_RENAMED_FIELDS: list[tuple[Any, str, str]] = [
    (Autoregression | ThresholdModel | BreakModel, "units", "scaling"),
    (Wording, "reverting", "stationary_under"),
    (LADVAR, "_units", "_scalings"),
]
_DOUBTS = {  # by the words of their notes, which had no kinds
    "The steps cancel": NoteKind.FAINT_WALK,
    "hangs on a few spikes": NoteKind.SPIKES,
    "seasonal pattern": NoteKind.SEASON,
}
_RESULT_CLASSES = {
    "units": PanelResult,
    "frequencies": SeasonalResult,
    "break_date": BreakResult,
    "episodes": BubbleResult,
}


def register() -> None:
    vars(detrending)["Units"] = detrending.Scaling
    vars(memory)["Memory"] = type("Memory", (), {})  # held only by fits that are made again
    vars(bubble_adf).update(BubbleADF=BubbleADF, BubbleModel=BubbleModel)
    UPGRADES[2] = _upgrade


def _upgrade(value: Any) -> None:
    """Mend an object and all that it holds, in place. One that is shared may be met twice."""
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            _upgrade(item)
    elif isinstance(value, SeriesEstimator) or _is_our_dataclass(value):
        _upgrade(vars(value))
        _upgrade_state(value, vars(value))


def _is_our_dataclass(value: Any) -> bool:
    return is_dataclass(type(value)) and type(value).__module__.startswith("unitroot.")


def _upgrade_state(value: Any, state: dict[str, Any]) -> None:
    for kind, old, new in _RENAMED_FIELDS:
        if isinstance(value, kind) and old in state:
            state[new] = state.pop(old)
    if isinstance(value, Note):
        state["kind"] = NoteKind(state["kind"])
    elif isinstance(value, Fit):  # this was the only note that a fit kept as plain text
        notes: Any = value.notes
        state["notes"] = tuple(Note(n, NoteKind.FAR_START) if type(n) is str else n for n in notes)
    elif isinstance(value, Outcome) and (reason := state.pop("reason", None)) is not None:
        state["refusal"] = Refusal(value.name, describe(value.name), reason)
    elif isinstance(value, BreakModel) and "search" not in state:
        levels, kind, dates = value.levels, state.pop("kind"), (state.pop("date"),)
        state |= {"search": BreakSearch(len(levels), kind, state.pop("margin")), "dates": dates}
        state["detrended"] = levels - fit_broken_trend(levels, dates, kind, 0)
        state["has_short_memory"] = has_short_memory(value.detrended)
    elif isinstance(value, BreakADF) and "_fitted_with" in state:
        state["_fitted_with"] = {"date": None, "n_breaks": 1} | value._fitted_with
    elif isinstance(value, BootstrapKPSS):
        _keep_first_order_sieves(value)
    elif isinstance(value, AutoDifferencer) and "orders_" in state:
        state["periods_"] = np.full(len(value.orders_), value.period_ or 1)
        state["series_"] = value._training.names
    elif isinstance(value, AdaptiveADF):
        _fit_again(value)
    elif isinstance(value, Diagnosis) and "_conclusion" not in state:
        _conclude(value, state)
    elif type(value) is UnitRootResult:
        _give_result_its_class(value, state)
    elif isinstance(value, PanelADF | PanelLAD):
        _panel_as_one_sample(state)
    elif isinstance(value, EngleGranger):
        _system_as_one_sample(state)


def _keep_first_order_sieves(test: BootstrapKPSS) -> None:
    """Give each fit the AR(1) null model that it had, so that its p-value stays."""
    for fit in fits_by_column(vars(test).get("_fitted", ())).values():
        x, estimate, terms = (
            fit.model.residuals,
            fit.model.root,
            N_TERMS[test._fitted_with["trend"]],
        )
        shocks = np.append(x[0], x[1:] - estimate * x[:-1])
        bias = (terms + (2 + terms) * estimate) / len(x)
        root = min(max(estimate + bias, -0.99), 1 - 1.4 / math.sqrt(len(x)))
        if estimate > root:
            shocks[0] = math.sqrt(np.mean(shocks[1:] ** 2) / (1 - root**2))
        vars(fit.model)["sieve"] = Sieve(shocks, root - 1)


def _fit_again(test: AdaptiveADF) -> None:
    """Refit, since the odds of stationarity now choose the lag rule and the null model."""
    if "_training" in vars(test):
        fitter = test._unfitted_copy(**test._fitted_with)
        for at, fit in fits_by_column(test._fitted).items():
            test._fitted[at] = Outcome(fit.series.name, fitter._fit_sample(fit.series))
        fitter._keep_fit(test._training, test._fitted)
        test.__dict__.update({k: v for k, v in vars(fitter).items() if k.endswith("_")})


def _conclude(page: Diagnosis, state: dict[str, Any]) -> None:
    """Draw the conclusion from the figures that the page has."""
    notes = " ".join(page.result.notes)
    signs = Signs(
        result=page.result,
        stationarity=page.stationarity,
        half_life=page.half_life,
        trend=page.trend,
        order=page.order,
        seasonal_order=0,
        doubts=frozenset(kind for words, kind in _DOUBTS.items() if words in notes),
        has_break=page._break is not None,
    )
    del state["_scales"]
    state |= {"_conclusion": signs.conclude(), "_differencer_order": page.order}


def _give_result_its_class(result: UnitRootResult, state: dict[str, Any]) -> None:
    state.setdefault("n_resamples", result.settings.get("n_resamples"))
    if state.get("_picture") is None:
        state.pop("_picture", None)
    for name, kind in _RESULT_CLASSES.items():
        if state.get(name) is not None:
            object.__setattr__(result, "__class__", kind)
    if result.test == "EngleGranger":
        object.__setattr__(result, "__class__", CointegrationResult)
    if isinstance(result, BreakResult):
        state["break_dates"] = (result.break_date,)


def _panel_as_one_sample(state: dict[str, Any]) -> None:
    fits, skipped, pooled = (state.pop(name, None) for name in ("_fits", "_skipped", "_pooled"))
    if "_training" not in state or fits is None:
        return
    table, refusals = state["_training"], {}
    for name, sentence in skipped.items():
        reason = sentence.removeprefix(f"{describe(name)} ")
        refusals[table.names.index(name)] = Refusal(name, describe(name), reason)
    members = {position: fit.series for position, fit in fits.items()}
    panel = Group(None, PANEL_SUBJECT, members, table.names, table.ticks, refusals=refusals)
    model = PanelModel(fits) if pooled is None else LADPanel(fits, pooled)
    state["_fitted"] = [Outcome(None, panel_fit(panel, model))]


def _system_as_one_sample(state: dict[str, Any]) -> None:
    state.get("_fitted_with", {}).setdefault("period", None)
    members: list[Series] = state.pop("_group", [])
    model = state.pop("_model", None)
    if "_training" not in state or model is None:
        return
    names, ticks = state["_training"].names, state["_training"].ticks
    system = Group(names, describe(names[0]), dict(enumerate(members)), names, ticks)
    state["_fitted"] = [Outcome(names, GroupFit(system, model, all_notes=notes_on_members(system)))]
