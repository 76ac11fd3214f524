"""Twins: simulated series with the dynamics of a real one, and a known answer.

A seasonal ARIMA with a unit root is fitted to the real series by conditional least squares and
BIC. A twin is that model rebuilt from its own residuals with random signs.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import lfilter

BURN_IN = 100
CLEAR = 3.0  # see `Twin.is_clear`
FIRST_DIFFERENCE = np.array([1.0, -1.0])


@dataclass(frozen=True)
class Twin:
    kind: str  # "walk", "seasonal walk" or "airline"
    difference: np.ndarray  # this and the next two are lag polynomials
    ar: np.ndarray
    ma: np.ndarray
    residuals: np.ndarray
    deterministic: np.ndarray  # the trend and the seasonal means

    @property
    def is_clear(self):
        """Whether the random walk spreads over three innovations' standard deviations or more."""
        stride = len(self.difference) - 1 if self.kind == "seasonal walk" else 1
        return math.sqrt(len(self.deterministic)) * self.ma.sum() / self.ar.sum() / stride >= CLEAR

    def draw(self, rng, pull=0.0):
        """With `pull`, the unit root of a "walk" becomes 1 - pull / n."""
        n = len(self.deterministic)
        early = rng.choice(self.residuals, BURN_IN + n - len(self.residuals))
        innovations = np.append(early, self.residuals) * rng.choice([-1, 1], BURN_IN + n)
        differences = lfilter(self.ma, self.ar, innovations)[BURN_IN:]
        polynomial = [1, pull / n - 1] if pull else self.difference
        return self.deterministic + lfilter([1], polynomial, differences)


def _stable_polynomial(free):
    """Any numbers give a stable polynomial, by way of partial autocorrelations."""
    coef = np.empty(0)
    for partial in 0.98 * np.tanh(free):
        coef = np.append(coef - partial * coef[::-1], partial)
    return np.append(1, -coef)


def _seasonal_polynomial(coef, period):
    return np.concatenate([[1], np.zeros(period - 1), [-coef]])


def _fit_arma(values, orders, period):
    p, q, seasonal_p, seasonal_q = orders

    def polynomials(free):
        ar, ma = _stable_polynomial(free[:p]), _stable_polynomial(free[p : p + q])
        if seasonal_p:
            ar = np.convolve(ar, _seasonal_polynomial(0.95 * np.tanh(free[p + q]), period))
        if seasonal_q:
            ma = np.convolve(ma, _seasonal_polynomial(0.9 * np.tanh(free[-1]), period))
        return ar, ma

    def residuals(free):
        return lfilter(*polynomials(free), values)

    free = np.full(sum(orders), 0.1)
    if free.size:
        free = least_squares(
            residuals, free, method="lm", max_nfev=30 * (free.size + 1), ftol=1e-4
        ).x
    return *polynomials(free), residuals(free)


def _shapes(n, period, seasonal):
    """Each candidate's kind, differencing, deterministic terms and seasonal ARMA orders."""
    t = np.arange(n)
    line, dummies = np.column_stack([np.ones(n), t / n]), np.eye(period)[t % period]
    if not seasonal:
        return [("walk", FIRST_DIFFERENCE, line, [(0, 0)])]
    yearly = _seasonal_polynomial(1.0, period)
    return [
        ("walk", FIRST_DIFFERENCE, line, [(0, 0), (1, 0)]),
        ("walk", FIRST_DIFFERENCE, np.column_stack([dummies, t / n]), [(0, 0), (1, 0)]),
        ("seasonal walk", yearly, line, [(0, 0), (0, 1)]),
        ("airline", np.convolve(FIRST_DIFFERENCE, yearly), line[:, :1], [(0, 1)]),
    ]


def _seasonal_means(values, period):
    """Those about a cubic trend: the pattern from which a seasonal walk sets out."""
    t = np.arange(len(values))
    detrended = values - np.polyval(np.polyfit(t, values, 3), t)
    return (np.bincount(t % period, detrended) / np.bincount(t % period))[t % period]


def fit_twin(values, period=1):
    n, candidates = len(values), []
    seasonal = period > 1 and n >= 4 * period
    shared = n - 1 - (period if seasonal else 0)  # the residuals that every candidate has
    plain_orders = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)]
    if n > 60:
        plain_orders += [(2, 1), (3, 0)]
    for kind, difference, terms, seasonal_orders in _shapes(n, period, seasonal):
        lost = len(difference) - 1
        response, design = (lfilter(difference, 1, x, axis=0)[lost:] for x in (values, terms))
        coef, _, rank, _ = np.linalg.lstsq(design, response, rcond=None)
        deterministic = terms @ coef
        if lost > 1:
            deterministic += _seasonal_means(values - deterministic, period)
        n_terms = rank if rank < 3 else 0.6 * rank  # BIC would seldom grant twelve means in full
        for plain, by_season in product(plain_orders, seasonal_orders):
            orders = (*plain, *by_season)
            ar, ma, residuals = _fit_arma(response - design @ coef, orders, period)
            bic = shared * math.log(np.mean(residuals[-shared:] ** 2) + 1e-300)
            bic += (sum(orders) + n_terms) * math.log(shared)
            candidates.append((bic, Twin(kind, difference, ar, ma, residuals, deterministic)))
    return min(candidates, key=lambda candidate: candidate[0])[1]
