"""Unit root tests that stay right under heavy tails, changing volatility, thresholds and panels."""

from importlib.metadata import version as _version

from . import datasets, simulate
from ._data.long_format import panel_from_long
from ._data.problems import UnitRootWarning
from ._data.table import Table
from ._estimators.adaptive_adf.estimator import AdaptiveADF
from ._estimators.bootstrap_adf.estimator import BootstrapADF
from ._estimators.bootstrap_lad import BootstrapLAD
from ._estimators.break_adf import BreakADF
from ._estimators.bubble_adf import BubbleADF
from ._estimators.differencer.estimator import AutoDifferencer
from ._estimators.el.estimator import ELUnitRoot
from ._estimators.engle_granger.estimator import EngleGranger
from ._estimators.hegy.estimator import BootstrapHEGY
from ._estimators.hybrid_adf import HybridADF
from ._estimators.hybrid_lad import HybridLAD
from ._estimators.kpss import BootstrapKPSS
from ._estimators.lad_regressor import LADRegressor
from ._estimators.lad_var import LADVAR
from ._estimators.panel_adf.estimator import PanelADF
from ._estimators.panel_lad.estimator import PanelLAD
from ._estimators.setar import SetarRBB
from ._reporting.result import UnitRootResult
from ._reporting.result_set import UnitRootResults
from ._stored import register_moves as _register_moves
from ._tools.diagnosis.diagnose import diagnose
from ._tools.diagnosis.report import Diagnoses, Diagnosis
from ._tools.sensitivity import sensitivity

_register_moves()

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
    "LADRegressor",
    "PanelADF",
    "PanelLAD",
    "SetarRBB",
    "Table",
    "UnitRootResult",
    "UnitRootResults",
    "UnitRootWarning",
    "datasets",
    "diagnose",
    "panel_from_long",
    "sensitivity",
    "simulate",
]

# Pickles then name `unitroot.Name`, which stays put when the private modules move.
for _name in __all__:
    if callable(_public := globals()[_name]):
        _public.__module__ = __name__
