"""Laws for the innovations of a process. The first axis of `size` is time.

These are the laws of the founding papers' simulations. Those with memory, such as `ARMA` and
`GARCH`, take another law as their `noise`, and so can be nested.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from .._core.types import Floats
from .._data.parameters import check_probability, is_number
from .._docstrings import shared_docs

Size = int | tuple[int, ...]
Noise = Callable[[Generator, Size], Floats]

_BURN_IN = 100


def _check_positive(*, allow_zero: bool = False, **values: Any) -> None:
    for name, value in values.items():
        if not (is_number(value) and 0 <= value < math.inf and (value or allow_zero)):
            rule = "zero or more" if allow_zero else "a positive number"
            raise ValueError(f"{name} must be {rule}; got {value!r}.")


def _shape(size: Size) -> tuple[int, ...]:
    return size if isinstance(size, tuple) else (size,)


def _with_burn_in(noise: Noise, rng: Generator, size: Size) -> Floats:
    n, *rest = _shape(size)
    return np.asarray(noise(rng, (n + _BURN_IN, *rest)), dtype=float)


def recursion(ar: Sequence[float], ma: Sequence[float], shocks: Floats) -> Floats:
    """x[t] = ar @ past x + shocks[t] + ma @ past shocks, from rest."""
    from scipy.signal import lfilter  # slow to import, and only simulations need it

    return lfilter([1.0, *ma], [1.0, *(-a for a in ar)], shocks, axis=0)


@dataclass(frozen=True)
class Normal:
    """Standard normal innovations."""

    def __call__(self, rng: Generator, size: Size) -> Floats:
        return rng.standard_normal(size)


@dataclass(frozen=True)
class StudentT:
    """Innovations from Student's t distribution.

    Parameters
    ----------
    df : float, default 3.0
        The degrees of freedom.
    standardize : bool, default False
        Whether to scale them to a variance of 1.
    """

    df: float = 3.0
    standardize: bool = False

    def __post_init__(self) -> None:
        _check_positive(df=self.df)
        if self.standardize and self.df <= 2:
            raise ValueError(f"df must exceed 2 for the variance to be finite; got {self.df!r}.")

    def __call__(self, rng: Generator, size: Size) -> Floats:
        scale = math.sqrt(1 - 2 / self.df) if self.standardize else 1.0
        return scale * rng.standard_t(self.df, size)


@dataclass(frozen=True)
class Laplace:
    """Double exponential innovations, of variance 2."""

    def __call__(self, rng: Generator, size: Size) -> Floats:
        return rng.laplace(size=size)


@dataclass(frozen=True)
class Cauchy:
    """Standard Cauchy innovations."""

    def __call__(self, rng: Generator, size: Size) -> Floats:
        return rng.standard_cauchy(size)


@dataclass(frozen=True)
class StableTailed:
    """Symmetric innovations ``sign(c) |c| ** (1 / index)``, for Cauchy c.

    Parameters
    ----------
    index : float, default 1.5
        The tail index: only moments below it exist.
    """

    index: float = 1.5

    def __post_init__(self) -> None:
        _check_positive(index=self.index)

    def __call__(self, rng: Generator, size: Size) -> Floats:
        draws = rng.standard_cauchy(size)
        return np.sign(draws) * np.abs(draws) ** (1 / self.index)


@dataclass(frozen=True)
class Skewed:
    """Chi-squared innovations, moved to mean 0 and variance 1.

    Parameters
    ----------
    df : float, default 2.0
        The degrees of freedom; fewer give more skew.
    """

    df: float = 2.0

    def __post_init__(self) -> None:
        _check_positive(df=self.df)

    def __call__(self, rng: Generator, size: Size) -> Floats:
        return (rng.chisquare(self.df, size) - self.df) / math.sqrt(2 * self.df)


@shared_docs
@dataclass(frozen=True)
class ARMA:
    """Autocorrelated innovations, ``u[t] = ar @ past u + e[t] + ma @ past e``.

    Parameters
    ----------
    ar, ma : float or sequence of float, optional
        The autoregressive and the moving-average coefficients.
    $noise
    """

    ar: float | Sequence[float] = ()
    ma: float | Sequence[float] = ()
    noise: Noise = Normal()

    def __call__(self, rng: Generator, size: Size) -> Floats:
        ar, ma = np.atleast_1d(self.ar).tolist(), np.atleast_1d(self.ma).tolist()
        return recursion(ar, ma, _with_burn_in(self.noise, rng, size))[_BURN_IN:]


@shared_docs
@dataclass(frozen=True)
class GARCH:
    """Conditionally heteroskedastic innovations, ``e = sqrt(h) * noise``.

    The variance is ``h = omega + (alpha + gamma * (e < 0)) * e ** 2 + beta * h``, with the right
    side from the date before.

    Parameters
    ----------
    omega, alpha, beta : float, default 0.1, 0.2 and 0.7
        The constant, and the weights of the last square and the last variance.
    gamma : float, default 0.0
        The leverage effect of the GJR model.
    $noise
    """

    omega: float = 0.1
    alpha: float = 0.2
    beta: float = 0.7
    gamma: float = 0.0
    noise: Noise = Normal()

    def __post_init__(self) -> None:
        _check_positive(omega=self.omega)
        _check_positive(allow_zero=True, alpha=self.alpha, beta=self.beta)
        _check_positive(allow_zero=True, **{"alpha + gamma": self.alpha + self.gamma})

    def __call__(self, rng: Generator, size: Size) -> Floats:
        shocks = _with_burn_in(self.noise, rng, size)
        growth = self.beta + (self.alpha + self.gamma * (shocks < 0)) * shocks**2
        variance: Any = self.omega if shocks.ndim == 1 else np.full(shocks.shape[1:], self.omega)
        variances = []
        for factor in growth.tolist() if shocks.ndim == 1 else growth:
            variances.append(variance)
            variance = self.omega + factor * variance
        return (shocks * np.sqrt(variances))[_BURN_IN:]


@shared_docs
@dataclass(frozen=True)
class VarianceBreak:
    """Innovations whose scale changes once.

    Parameters
    ----------
    at : float, default 0.2
        The share of the dates before the break.
    ratio : float, default 0.2
        The standard deviation after it, over that before.
    $noise
    """

    at: float = 0.2
    ratio: float = 0.2
    noise: Noise = Normal()

    def __post_init__(self) -> None:
        check_probability("at", self.at)
        _check_positive(ratio=self.ratio)

    def __call__(self, rng: Generator, size: Size) -> Floats:
        steps = np.array(self.noise(rng, size), dtype=float)
        steps[round(self.at * len(steps)) :] *= self.ratio
        return steps


@shared_docs
@dataclass(frozen=True)
class CommonFactor:
    """Panel innovations: each unit's own noise, plus one that all share.

    Parameters
    ----------
    share : float, default 0.5
        The common factor's share of the variance.
    $noise
    """

    share: float = 0.5
    noise: Noise = Normal()

    def __post_init__(self) -> None:
        check_probability("share", self.share)

    def __call__(self, rng: Generator, size: Size) -> Floats:
        n, *rest = _shape(size)
        factor = self.noise(rng, (n, *[1] * len(rest)))
        return math.sqrt(self.share) * factor + math.sqrt(1 - self.share) * self.noise(rng, size)


@dataclass(frozen=True)
class VectorGARCH:
    """Conditionally normal panel innovations, whose volatilities and correlations move together.

    Their variance is ``V = (1 - alpha - beta) * covariance + alpha * e e' + beta * V``, with the
    right side from the date before.

    Parameters
    ----------
    alpha, beta : float, default 0.7 and 0.2
        The weights of the last outer product and the last variance.
    covariance : array-like of shape (n_units, n_units), optional
        By default each draw has a new random one, with eigenvalues from 0.1 to 1.
    """

    alpha: float = 0.7
    beta: float = 0.2
    covariance: Sequence[Sequence[float]] | None = None

    def __post_init__(self) -> None:
        _check_positive(allow_zero=True, alpha=self.alpha, beta=self.beta)
        _check_positive(allow_zero=False, **{"1 - alpha - beta": 1 - self.alpha - self.beta})

    def _covariance_root(self, rng: Generator, n_units: int) -> Floats:
        if self.covariance is not None:
            if np.shape(self.covariance) != (n_units, n_units):
                raise ValueError(f"covariance must be {n_units} by {n_units}, a row for each unit.")
            return np.linalg.cholesky(np.asarray(self.covariance, dtype=float))
        left, _, right = np.linalg.svd(rng.uniform(size=(n_units, n_units)))
        eigenvalues = rng.uniform(0.1, 1, n_units)
        eigenvalues[0], eigenvalues[-1] = 0.1, 1
        return left @ right * np.sqrt(eigenvalues)

    def __call__(self, rng: Generator, size: Size) -> Floats:
        n, n_units = (*_shape(size), 1)[:2]
        root, total = self._covariance_root(rng, n_units), n + _BURN_IN
        # V is a sum of outer products, so e is a sum of past steps times fresh normals, and no
        # matrix needs factoring. Steps older than `memory` no longer count in double precision.
        memory = min(math.ceil(-37 / math.log(self.beta)), total) if self.beta else 1
        decay = np.sqrt(self.alpha * self.beta ** np.arange(memory - 1, -1, -1))
        loadings = rng.standard_normal((total, memory)) * decay
        floor = math.sqrt((1 - self.alpha - self.beta) / (1 - self.beta))
        steps = np.zeros((memory + total, n_units))
        steps[memory:] = floor * rng.standard_normal((total, n_units)) @ root.T
        for t in range(total):
            steps[memory + t] += loadings[t] @ steps[t : memory + t]
        return steps[-n:].reshape(size)
