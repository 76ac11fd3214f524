"""The restricted likelihood of ARMA(2, 1) spectra, on a series' cosine transform.

After a DCT-II the coefficients of an ARMA series are nearly independent, with its spectrum as their
variances. With u = 2 - 2 cos(frequency), a root r contributes the factor (1 - r)^2 + r u. So the
autoregressive part is a quadratic in u, and three sums for each moving average give the likelihood
of any number of spectra.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dct

from ..._constants import tolerances
from ..._core.description.spectrum import Moments
from ..._core.types import Floats

Roots = NDArray[Any]  # real or complex

_LONGEST_BY_MATRIX = 160  # up to it, a product is quicker than the call to a fast transform


@dataclass(frozen=True)
class Spectra:
    """Every (1 - theta L) / ((1 - first L)(1 - second L)): a row a pair, and a column a theta."""

    n: int
    period: int  # of the seasonal means that the series has lost; 1 if none
    first: Roots
    second: Roots
    thetas: Floats
    quadratics: Floats  # for each pair, the coefficients of 1, u and u^2
    log_determinants: Floats

    @classmethod
    def of(cls, n: int, period: int, first: Roots, second: Roots, thetas: Floats) -> "Spectra":
        a, b = (1 - first) ** 2, (1 - second) ** 2
        quadratics = np.column_stack([a * b, a * second + b * first, first * second]).real
        quadratics = np.ascontiguousarray(quadratics, float)
        pairs = _log_gains(first, n, period) + _log_gains(second, n, period)
        determinants = _log_gains(thetas, n, period) - pairs[:, None]
        return cls(n, period, first, second, thetas, quadratics, determinants)


def _geometric_sum(ratio: Roots, count: int) -> Floats:
    """The size of 1 + ratio + ... + ratio^(count - 1)."""
    is_one = ratio == 1
    return np.where(is_one, count, np.abs((1 - ratio**count) / np.where(is_one, 1, 1 - ratio)))


def _log_gains(roots: Roots, n: int, period: int) -> Floats:
    """Each root's log factor, summed over the frequencies but those of the seasonal means."""
    gains = _geometric_sum(roots**2, n)
    return np.log(gains / _geometric_sum(roots, period) ** 2 if period > 1 else gains)


@dataclass(frozen=True)
class Likelihoods:
    """The restricted log-likelihood of each spectrum, for one series."""

    spectra: Spectra
    moments: Moments
    log_gain: float = 0.0  # what a seasonal root takes from every determinant

    def under(self, trend: str) -> Floats:
        spectra = self.spectra
        scores = self.moments.log_likelihoods(
            spectra.quadratics, spectra.log_determinants, spectra.n - spectra.period, trend == "ct"
        )
        return scores + self.log_gain / 2 if self.log_gain else scores

    def slope_ratio(self, place: int) -> float:
        """The trend's squared t ratio under one spectrum, by its place in the flattened grid."""
        spectra = self.spectra
        pair, theta = divmod(place, len(spectra.thetas))
        squares, cross, trend = self.moments.weighted_sums(spectra.quadratics[pair], theta)
        explained = cross**2 / trend
        left = max(squares - explained, tolerances.ROUNDING * squares)
        return float((spectra.n - spectra.period - 1) * explained / left)


@lru_cache(maxsize=16)
def _cosines(n: int) -> Floats:
    return np.ascontiguousarray(dct(np.eye(n), norm="ortho", axis=0)[1:])


@lru_cache(maxsize=4)
def _basis(n: int) -> tuple[Floats, Floats, Floats]:
    """The frequencies, their u, and the coefficients of a trend of length 1."""
    frequencies, trend = np.linspace(0, np.pi, n + 1)[1:-1], dct(np.arange(n), norm="ortho")[1:]
    return frequencies, 4 * np.sin(frequencies / 2) ** 2, trend / np.sqrt(trend @ trend)


@lru_cache(maxsize=4)
def _seasonal_gains(n: int, season: int, root: float) -> tuple[Floats, float]:
    gains = 1 + root * (root - 2 * np.cos(season * _basis(n)[0]))
    return gains, float(np.log(gains).sum())


@dataclass(frozen=True)
class CosineTransform:
    """The products of a series' coefficients and a trend's, at each frequency but zero."""

    u: Floats
    products: Floats  # rows: series^2, series * trend, trend^2

    @classmethod
    def of(cls, levels: Floats) -> "CosineTransform":
        n = len(levels)
        _, u, trend = _basis(n)
        centred = levels - levels.sum() / n
        is_short = n <= _LONGEST_BY_MATRIX
        series = _cosines(n) @ centred if is_short else dct(centred, norm="ortho")[1:]
        return cls(u, np.array([series * series, series * trend, trend * trend]))

    def likelihoods(
        self, spectra: Spectra, seasonal_root: float = 0.0, season: int = 1
    ) -> Likelihoods:
        """The spectra's likelihoods, with this autoregressive root at the lag `season` too."""
        if not seasonal_root:
            return Likelihoods(spectra, Moments(self.u, self.products, spectra.thetas))
        gains, log_gain = _seasonal_gains(len(self.u) + 1, season, seasonal_root)
        at_harmonics = 2 * (spectra.period - 1) * math.log(1 - seasonal_root)
        moments = Moments(self.u, self.products * gains, spectra.thetas)
        return Likelihoods(spectra, moments, log_gain - at_harmonics)
