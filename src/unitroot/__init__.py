"""Unit root tests that stay right under heavy tails, changing volatility, thresholds and panels."""

from . import datasets, simulate
from ._data.problems import UnitRootWarning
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
    PanelEngleGranger,
    PanelLAD,
    SetarRBB,
)
from ._format import _new_instance as _new_instance
from ._format import publish as _publish
from ._reporting.detailed_results import (
    BreakResult,
    BubbleResult,
    CointegrationResult,
    PanelCointegrationResult,
    PanelResult,
    RankResult,
    RestrictionResult,
    SeasonalResult,
)
from ._reporting.result import UnitRootResult
from ._reporting.result_set import ResultsByStatistic, UnitRootResults
from ._reporting.table import Table
from ._stored import register as _register_earlier_formats
from ._tools.calibrated import CalibratedTest
from ._tools.dated import Dated, dated
from ._tools.diagnosis.diagnose import diagnose
from ._tools.diagnosis.report import Diagnosis
from ._tools.diagnosis.summary import Diagnoses
from ._tools.long_format import panel_from_long
from ._tools.result_of import result_of
from ._tools.rolling import RollingResults, rolling
from ._tools.selector import SelectStationary
from ._tools.sensitivity import SensitivityTable, sensitivity
from ._tools.tabulation.layout import UnitRootTable
from ._tools.tabulation.tabulate import tabulate

__version__ = "0.4.0"

__all__ = [
    "LADVAR",
    "AdaptiveADF",
    "AutoDifferencer",
    "BootstrapADF",
    "BootstrapHEGY",
    "BootstrapKPSS",
    "BootstrapLAD",
    "BreakADF",
    "BreakResult",
    "BubbleADF",
    "BubbleResult",
    "CalibratedTest",
    "CointegrationResult",
    "Dated",
    "Diagnoses",
    "Diagnosis",
    "ELUnitRoot",
    "EngleGranger",
    "HybridADF",
    "HybridLAD",
    "Johansen",
    "LADRegressor",
    "PanelADF",
    "PanelCointegrationResult",
    "PanelEngleGranger",
    "PanelLAD",
    "PanelResult",
    "RankResult",
    "RestrictionResult",
    "ResultsByStatistic",
    "RollingResults",
    "SeasonalResult",
    "SelectStationary",
    "SensitivityTable",
    "SetarRBB",
    "Table",
    "UnitRootResult",
    "UnitRootResults",
    "UnitRootTable",
    "UnitRootWarning",
    "datasets",
    "dated",
    "diagnose",
    "panel_from_long",
    "result_of",
    "rolling",
    "sensitivity",
    "simulate",
    "tabulate",
]

_publish(globals())
_register_earlier_formats()
