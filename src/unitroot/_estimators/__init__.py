"""The estimators, and what the tools need of `AutoDifferencer` beyond its methods.

The tools may use these and `base/contract.py`, and nothing else in this folder.
"""

from .adaptive_adf.estimator import AdaptiveADF
from .bootstrap_adf.estimator import BootstrapADF
from .bootstrap_lad import BootstrapLAD
from .break_adf import BreakADF
from .bubble_adf.estimator import BubbleADF
from .differencer.bounds import SUMMED_BOUNDS
from .differencer.estimator import AutoDifferencer, orders_of, rows_filled, with_history
from .el.estimator import ELUnitRoot
from .engle_granger import EngleGranger
from .hegy.estimator import BootstrapHEGY
from .hybrid_adf import HybridADF
from .hybrid_lad import HybridLAD
from .johansen.estimator import Johansen
from .kpss import BootstrapKPSS
from .lad_regressor import LADRegressor
from .lad_var.estimator import LADVAR
from .panel_adf.estimator import PanelADF
from .panel_engle_granger import PanelEngleGranger
from .panel_lad.estimator import PanelLAD
from .setar import SetarRBB

__all__ = [
    "LADVAR",
    "SUMMED_BOUNDS",
    "AdaptiveADF",
    "AutoDifferencer",
    "BootstrapADF",
    "BootstrapHEGY",
    "BootstrapKPSS",
    "BootstrapLAD",
    "BreakADF",
    "BubbleADF",
    "ELUnitRoot",
    "EngleGranger",
    "HybridADF",
    "HybridLAD",
    "Johansen",
    "LADRegressor",
    "PanelADF",
    "PanelEngleGranger",
    "PanelLAD",
    "SetarRBB",
    "orders_of",
    "rows_filled",
    "with_history",
]
