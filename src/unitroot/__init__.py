"""Unit root tests that stay right under heavy tails, changing volatility, thresholds and panels."""

from importlib.metadata import version as _version

from . import datasets, simulate
from ._data.dated import dated
from ._data.long_format import panel_from_long
from ._data.problems import UnitRootWarning
from ._data.table import Table
from ._estimators import (
    LADVAR,
    AdaptiveADF,
    AutoDifferencer,
    BootstrapADF,
    BootstrapHEGY,
    BootstrapKPSS,
    BootstrapLAD,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    EngleGranger,
    HybridADF,
    HybridLAD,
    Johansen,
    LADRegressor,
    PanelADF,
    PanelLAD,
    SetarRBB,
)
from ._reporting.result import UnitRootResult
from ._reporting.result_set import UnitRootResults
from ._stored import register_migrations as _register_migrations
from ._tools.diagnosis.diagnose import diagnose
from ._tools.diagnosis.report import Diagnoses, Diagnosis
from ._tools.sensitivity import sensitivity
from ._tools.tabulation.tabulate import tabulate

_register_migrations()

__version__ = _version("unitroot")

__all__ = [
    "LADVAR",
    "AdaptiveADF",
    "AutoDifferencer",
    "BootstrapADF",
    "BootstrapHEGY",
    "BootstrapKPSS",
    "BootstrapLAD",
    "BreakADF",
    "BubbleADF",
    "Diagnoses",
    "Diagnosis",
    "ELUnitRoot",
    "EngleGranger",
    "HybridADF",
    "HybridLAD",
    "Johansen",
    "LADRegressor",
    "PanelADF",
    "PanelLAD",
    "SetarRBB",
    "Table",
    "UnitRootResult",
    "UnitRootResults",
    "UnitRootWarning",
    "datasets",
    "dated",
    "diagnose",
    "panel_from_long",
    "sensitivity",
    "simulate",
    "tabulate",
]
