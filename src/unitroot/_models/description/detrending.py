"""Deterministic terms, and the change of units that keeps the arithmetic well scaled.

Every model is fitted to *working values*: the user's, less a typical level and drift, and divided
by a power of two. A `Scaling` remembers the way back. A trend is estimated by a *projector*, two
rows whose products with a series give its start and slope, so replicates need no regression for it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._constants import tolerances
from ..._core.description.differences import (
    centre_and_scale,
    gls_projector,
    median_nonzero_difference,
)
from ..._core.types import Floats

N_TERMS = {"n": 0, "c": 1, "ct": 2}
_LOCAL_ALTERNATIVE = {"c": 7.0, "ct": 13.5}  # Elliott, Rothenberg and Stock (1996)


@dataclass
class Scaling:
    """Maps the user's values to (value - origin - drift * row) / scale."""

    origin: float
    drift: float
    scale: float

    def apply(self, values: Floats) -> Floats:
        centred = values - self.origin
        if self.drift:
            centred -= self.drift * np.arange(len(values))
        return centred / self.scale

    def to_plain(self) -> tuple[float, float, float]:
        return self.origin, self.drift, self.scale

    def shifted(self, start: float, slope: float) -> "Scaling":
        """This scaling with a further line, given in scaled units, taken out."""
        return Scaling(
            self.origin + start * self.scale, self.drift + slope * self.scale, self.scale
        )


def working_scaling(values: Floats, trend: str) -> Scaling:
    """Remove what the test must not depend on, and bring the largest difference near 1."""
    return Scaling(*centre_and_scale(values, N_TERMS[trend]))


def scale_rows(values: Floats, trend: str) -> tuple[Floats, Floats, Floats]:
    """Each row in working units, and their origins and scales. Any trend stays in them."""
    scalings = [working_scaling(row, "n" if trend == "n" else "c") for row in values]
    levels = np.array([each.apply(row) for each, row in zip(scalings, values, strict=True)])
    origins, scales = np.array([(each.origin, each.scale) for each in scalings]).T
    return levels, origins, scales


def typical_difference(values: Floats, drift: float = 0.0) -> float:
    """The median absolute difference, among those that are not zero to within rounding."""
    return median_nonzero_difference(values, drift, tolerances.ROUNDING)


def trend_terms(first_row: int, n: int, trend: str) -> Floats:
    """The deterministic regressors for rows first_row .. n - 1, one per row of the result."""
    terms = np.ones((N_TERMS[trend], n - first_row))
    if trend == "ct":
        terms[1] = np.arange(first_row, n)
    return terms


@lru_cache(maxsize=8)
def trend_projector(n: int, trend: str, method: str) -> Floats:
    """The 2 x n matrix that gives the start and the slope of a series' estimated trend."""
    projector = np.zeros((2, n))
    if trend != "n":
        root, weights = 0.0 if method == "ols" else 1 - _LOCAL_ALTERNATIVE[trend] / n, np.ones(n)
        weights[0] = method != "cgls"
        projector = gls_projector(weights, N_TERMS[trend], root)
    projector.flags.writeable = False
    return projector


def weighted_gls_projector(scales: Floats, trend: str) -> Floats:
    """The same for GLS, with each quasi-difference divided by its local scale."""
    n = len(scales) + 1
    root, weights = 1 - _LOCAL_ALTERNATIVE[trend] / n, np.concatenate([scales[:1], scales]) ** -2.0
    return gls_projector(weights, N_TERMS[trend], root)


def detrend(levels: Floats, trend: str, method: str) -> tuple[Floats, float, float]:
    """The series less its estimated trend, and that trend's start and slope."""
    start, slope = (trend_projector(len(levels), trend, method) @ levels).tolist()
    return levels - (start + slope * np.arange(len(levels)) if slope else start), start, slope
