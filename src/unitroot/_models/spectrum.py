"""The restricted likelihood of ARMA(2, 1) spectra, on a series' cosine transform.

After a DCT-II the coefficients of an ARMA series are nearly independent, with its spectrum as their
variances. With u = 2 - 2 cos(frequency), a root r contributes the factor (1 - r)^2 + r u. So the
autoregressive part is a quadratic in u, and three sums for each moving average give the likelihood
of any number of spectra.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dct

from .._constants import tolerances
from .._core.types import Floats

Roots = NDArray[Any]  # real or complex

_FREQUENCIES_AT_ONCE = 8192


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
        pairs = _log_gains(first, n, period) + _log_gains(second, n, period)
        determinants = _log_gains(thetas, n, period) - pairs[:, None]
        return cls(n, period, first, second, thetas, quadratics, determinants)


def _geometric_sum(ratio: Roots, count: int) -> Floats:
    """The size of 1 + ratio + ... + ratio^(count - 1)."""
    is_one = ratio == 1
    return np.where(is_one, count, np.abs((1 - ratio**count) / np.where(is_one, 1, 1 - ratio)))


def _log_gains(roots: Roots, n: int, period: int) -> Floats:
    """Each root's log factor, summed over the frequencies but those of the seasonal means."""
    return np.log(_geometric_sum(roots**2, n) / _geometric_sum(roots, period) ** 2)


@dataclass(frozen=True)
class Likelihoods:
    """The restricted log-likelihood of each spectrum, without and with a linear trend."""

    by_trend: dict[str, Floats]
    slope_ratios: Floats  # the trend's squared t ratio


@dataclass(frozen=True)
class CosineTransform:
    """The products of a series' coefficients and a trend's, at each frequency but zero."""

    frequencies: Floats
    products: Floats  # rows: series^2, series * trend, trend^2

    @classmethod
    def of(cls, levels: Floats) -> "CosineTransform":
        n = len(levels)
        series, trend = dct(np.array([levels - levels.mean(), np.arange(n)]), norm="ortho")[:, 1:]
        trend /= np.sqrt(trend @ trend)
        return cls(
            np.linspace(0, np.pi, n + 1)[1:-1], np.array([series**2, series * trend, trend**2])
        )

    def likelihoods(
        self, spectra: Spectra, seasonal_root: float = 0.0, season: int = 1
    ) -> Likelihoods:
        """The spectra's likelihoods, with this autoregressive root at the lag `season` too."""
        products, determinants, period = self.products, spectra.log_determinants, spectra.period
        if seasonal_root:
            gains = 1 + seasonal_root * (seasonal_root - 2 * np.cos(season * self.frequencies))
            products = products * gains
            at_harmonics = 2 * (period - 1) * np.log(1 - seasonal_root)
            determinants = determinants - (np.log(gains).sum() - at_harmonics)
        squares, cross, trend = spectra.quadratics @ self._moments(products, spectra.thetas)
        explained, df = cross**2 / trend, spectra.n - period
        left = np.maximum(squares - explained, tolerances.ROUNDING * squares)
        by_trend = {
            "c": -0.5 * (determinants + df * np.log(squares)),
            "ct": -0.5 * (determinants + np.log(trend) + (df - 1) * np.log(left)),
        }
        return Likelihoods(by_trend, (df - 1) * explained / left)

    def _moments(self, products: Floats, thetas: Floats) -> Floats:
        """The sums of each product times 1, u and u^2, over each moving average's factor."""
        moments = np.zeros((9, len(thetas)))
        for start in range(0, len(self.frequencies), _FREQUENCIES_AT_ONCE):
            part = slice(start, start + _FREQUENCIES_AT_ONCE)
            u = 4 * np.sin(self.frequencies[part] / 2) ** 2
            weighted = products[:, None, part] * np.array([np.ones(len(u)), u, u * u])
            moments += weighted.reshape(9, -1) @ (1 / ((1 - thetas) ** 2 + thetas * u[:, None]))
        return moments.reshape(3, 3, -1)
