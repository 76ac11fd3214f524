"""Processes to simulate, and the rate at which a test rejects on them.

A *noise* is called as ``noise(rng, size)`` and a *process* as ``process(rng)``, with a NumPy
``Generator``. Any function of the same form serves as well.
"""

from .._format import publish as _publish
from ._noises import (
    ARMA,
    GARCH,
    Cauchy,
    CommonFactor,
    Laplace,
    Normal,
    Skewed,
    StableTailed,
    StudentT,
    VarianceBreak,
    VectorGARCH,
)
from ._processes import Autoregression, BandThreshold, Panel
from ._rejection_rate import RejectionRate, rejection_rate

__all__ = [
    "ARMA",
    "GARCH",
    "Autoregression",
    "BandThreshold",
    "Cauchy",
    "CommonFactor",
    "Laplace",
    "Normal",
    "Panel",
    "RejectionRate",
    "Skewed",
    "StableTailed",
    "StudentT",
    "VarianceBreak",
    "VectorGARCH",
    "rejection_rate",
]

_publish(globals())
