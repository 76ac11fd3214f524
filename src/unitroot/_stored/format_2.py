"""The pickles of 0.2.0, which record no version."""

from dataclasses import is_dataclass
from typing import Any

from .._data.problems import Note, NoteKind, describe
from .._data.series import Series
from .._estimators import LADVAR, EngleGranger, PanelADF, PanelLAD
from .._estimators.base.fit import Fit, GroupFit, Outcome
from .._estimators.base.panel import PANEL_SUBJECT, PanelModel, panel_fit
from .._estimators.base.samples import Group, Refusal
from .._estimators.base.series import SeriesEstimator
from .._estimators.base.systems import notes_on_members
from .._estimators.break_adf import BreakModel
from .._estimators.panel_lad.statistics import LADPanel
from .._format import UPGRADES
from .._models import detrending
from .._models.autoregression import Autoregression
from .._models.broken_trend import fit_broken_trend
from .._models.memory import has_short_memory
from .._models.threshold import ThresholdModel
from .._reporting.detailed_results import BreakResult, BubbleResult, PanelResult, SeasonalResult
from .._reporting.question import Wording
from .._reporting.result import UnitRootResult

_RENAMED_FIELDS: list[tuple[Any, str, str]] = [
    (Autoregression | ThresholdModel | BreakModel, "units", "scaling"),
    (Wording, "reverting", "stationary_under"),
    (LADVAR, "_units", "_scalings"),
]
_RESULT_CLASSES = {
    "units": PanelResult,
    "frequencies": SeasonalResult,
    "break_date": BreakResult,
    "episodes": BubbleResult,
}


def register() -> None:
    vars(detrending)["Units"] = detrending.Scaling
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
    elif isinstance(value, BreakModel) and "detrended" not in state:
        state["detrended"] = value.levels - fit_broken_trend(
            value.levels, value.date, value.kind, 0
        )
        state["has_short_memory"] = has_short_memory(value.detrended)
    elif type(value) is UnitRootResult:
        _give_result_its_class(value, state)
    elif isinstance(value, PanelADF | PanelLAD):
        _panel_as_one_sample(state)
    elif isinstance(value, EngleGranger):
        _system_as_one_sample(state)


def _give_result_its_class(result: UnitRootResult, state: dict[str, Any]) -> None:
    if state.get("_picture") is None:
        state.pop("_picture", None)
    for name, kind in _RESULT_CLASSES.items():
        if state.get(name) is not None:
            object.__setattr__(result, "__class__", kind)
    if isinstance(result, BreakResult):
        state["_position"] = result._picture.spans[0][0]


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
    members: list[Series] = state.pop("_group", [])
    model = state.pop("_model", None)
    if "_training" not in state or model is None:
        return
    names, ticks = state["_training"].names, state["_training"].ticks
    system = Group(names, describe(names[0]), dict(enumerate(members)), names, ticks)
    state["_fitted"] = [Outcome(names, GroupFit(system, model, all_notes=notes_on_members(system)))]
