"""Every private path that an earlier release's pickles can name. The list is closed.

Unpickling imports each class by the module and name under which it was stored. Where that module is
gone we make an empty one, and where the name is gone we give it today's public class or a stand-in.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

import unitroot

# By module, the names that stood in it.
RELEASED = {
    # 0.1.0
    "_autoregression": "Autoregression",
    "_bootstrap_adf": "BootstrapADF",
    "_bootstrap_lad": "BootstrapLAD",
    "_detrending": "Units",
    "_differencer": "AutoDifferencer",
    "_el": "ELUnitRoot ScaledModel",
    "_hybrid_adf": "HybridADF UnionModel",
    "_hybrid_lad": "HybridLAD",
    "_input": "Columns",
    "_lad_regressor": "LADRegressor",
    "_lad_var": "LADVAR",
    "_long_format": "panel_from_long",
    "_panel": "PanelLAD",
    "_problems": "UnitRootWarning",
    "_result": "UnitRootResult",
    "_results": "UnitRootResults",
    "_sensitivity": "SensitivityTable sensitivity",
    "_series": "Series",
    "_setar": "SetarRBB",
    "_table": "Table",
    "_threshold_model": "Scan ThresholdModel",
    "_univariate": "Column",
    # 0.2.0 and 0.3.0
    "_core.replicates.statistic": "LagRule",
    "_data.calendar": "Calendar Grid",
    "_data.columns": "Columns",
    "_data.dated": "Dated dated",
    "_data.dates": "Dates",
    "_data.grid": "Grid",
    "_data.long_format": "panel_from_long",
    "_data.problems": "Note NoteKind UnitRootWarning",
    "_data.roles": "Roles",
    "_data.separate": "SeparateSeries",
    "_data.series": "Series",
    "_data.table": "Table",
    "_data.time_source": "DateFormat",
    "_estimators.adaptive_adf.estimator": "AdaptiveADF",
    "_estimators.adaptive_adf.model": "AdaptiveModel",
    "_estimators.base.fit": "Fit GroupFit Outcome",
    "_estimators.base.panel": "PanelModel",
    "_estimators.base.samples": "Group Refusal",
    "_estimators.bootstrap_adf.estimator": "BootstrapADF",
    "_estimators.bootstrap_lad": "BootstrapLAD",
    "_estimators.break_adf": "BreakADF BreakModel",
    "_estimators.bubble_adf": "BubbleModel",
    "_estimators.bubble_adf.estimator": "BubbleADF",
    "_estimators.bubble_adf.model": "BubbleModel",
    "_estimators.differencer.estimator": "AutoDifferencer",
    "_estimators.el.estimator": "ELUnitRoot ScaledModel",
    "_estimators.engle_granger.estimator": "EngleGranger",
    "_estimators.engle_granger.model": "SpreadModel",
    "_estimators.hegy.estimator": "BootstrapHEGY",
    "_estimators.hegy.model": "SeasonalModel",
    "_estimators.hybrid_adf": "HybridADF UnionModel",
    "_estimators.hybrid_lad": "HybridLAD",
    "_estimators.johansen.estimator": "Johansen",
    "_estimators.johansen.model": "RankModel",
    "_estimators.kpss": "BootstrapKPSS Sieve StationaryModel",
    "_estimators.lad_regressor": "LADRegressor",
    "_estimators.lad_var": "LADVAR",
    "_estimators.panel_adf.estimator": "PanelADF",
    "_estimators.panel_adf.units": "UnitModel",
    "_estimators.panel_lad.estimator": "PanelLAD",
    "_estimators.panel_lad.statistics": "LADPanel",
    "_estimators.setar": "SetarRBB",
    "_models.adjustment": "Adjustment",
    "_models.autoregression": "Autoregression",
    "_models.broken_trend": "BreakSearch",
    "_models.cointegration.system": "System",
    "_models.detrending": "Scaling Units",
    "_models.lags": "LagChoice",
    "_models.memory": "Memory",
    "_models.odds": "Odds",
    "_models.threshold": "Scan ThresholdModel",
    "_models.volatility": "Volatility",
    "_reporting.detailed_results": (
        "BreakResult BubbleResult CointegrationResult PanelResult RankResult SeasonalResult"
    ),
    "_reporting.plots": "Picture",
    "_reporting.question": "Wording",
    "_reporting.result": "UnitRootResult",
    "_reporting.result_set": "UnitRootResults",
    "_tools.diagnosis.conclusion": "Conclusion",
    "_tools.diagnosis.diagnose": "diagnose",
    "_tools.diagnosis.report": "Diagnoses Diagnosis",
    "_tools.sensitivity": "SensitivityTable sensitivity",
    "_tools.tabulation.layout": "UnitRootTable",
    "_tools.tabulation.tabulate": "tabulate",
    "datasets._macro": "load_macro",
    "simulate._noises": (
        "ARMA GARCH Cauchy CommonFactor Laplace Normal Skewed StableTailed StudentT VarianceBreak "
        "VectorGARCH"
    ),
    "simulate._processes": "Autoregression BandThreshold Panel",
    "simulate._rejection_rate": "RejectionRate rejection_rate",
}


class Fields:
    """Stands in for any private class that is gone. A member of an enum comes with a value."""

    def __init__(self, value: Any = None) -> None:
        pass


def successor(path: str, name: str) -> Any:
    """Today's public object of that name, or else the stand-in."""
    package = unitroot if path.startswith("_") else getattr(unitroot, path.partition(".")[0])
    return getattr(package, name) if name in package.__all__ else Fields


def keep_importable() -> None:
    for path, names in RELEASED.items():
        try:
            module = import_module(f"unitroot.{path}")
        except ModuleNotFoundError:
            module = sys.modules[f"unitroot.{path}"] = ModuleType(f"unitroot.{path}")
        for name in names.split():
            vars(module).setdefault(name, successor(path, name))
