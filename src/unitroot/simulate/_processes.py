"""Series and panels built from innovations. In all of them phi = 0 is a unit root.

A process is a frozen dataclass that is called with a generator. So it prints its settings, and
pickles to reach a worker.
"""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.random import Generator

from .._constants import limits
from .._core.types import Floats
from .._data.parameters import check_choice, check_integer
from .._docstrings import shared_docs
from ._noises import Noise, Normal, recursion

_NORMAL = Normal()


@shared_docs
@dataclass(frozen=True)
class Autoregression:
    """A series ``level + drift * t + x[t]``, where ``dx[t] = phi * x[t-1] + innovation``.

    Parameters
    ----------
    n : int
        The number of observations.
    phi : float, default 0.0
        Negative for a stationary series, 0 for a unit root, and positive for an explosive one.
    $steps
    level, drift : float, default 0.0
        The intercept and the slope of its trend.
    start : {"mean", "stationary"}, default "mean"
        Whether x is 0 just before the first observation, or has been running for long. The second
        needs a stationary series.
    """

    n: int
    _: KW_ONLY
    phi: float = 0.0
    steps: Noise = _NORMAL
    level: float = 0.0
    drift: float = 0.0
    start: str = "mean"

    def __post_init__(self) -> None:
        check_integer("n", self.n, 1, limits.MAX_SIMULATED_OBSERVATIONS)
        check_choice("start", self.start, ("mean", "stationary"))
        if self.start == "stationary" and not abs(1 + self.phi) <= 1 - 1e-6:
            raise ValueError(f"start='stationary' needs -2 < phi < 0; got phi={self.phi!r}.")

    def __call__(self, rng: Generator) -> Floats:
        root = 1 + self.phi
        steps = np.array(self.steps(rng, self.n), dtype=float)
        if self.start == "stationary":
            memory = math.ceil(10 / (1 - abs(root)))
            # The past is the opening of a separate, longer draw, so that no break falls in it.
            past = self.steps(rng, 10 * memory)[:memory]
            steps[0] += root ** np.arange(1, memory + 1) @ past
        return recursion([root], [], steps) + self.level + self.drift * np.arange(self.n)


@shared_docs
@dataclass(frozen=True)
class BandThreshold:
    """A series ``level + x[t]``, where x is a random walk inside a band, and returns outside it.

    Parameters
    ----------
    n : int
        The number of observations.
    phi : float, default -0.1
        The coefficient on the lagged level outside the band.
    threshold : float, default 4.0
        The band's reach on each side of zero.
    $steps
    level : float, default 0.0
        The band's centre.
    """

    n: int
    _: KW_ONLY
    phi: float = -0.1
    threshold: float = 4.0
    steps: Noise = _NORMAL
    level: float = 0.0

    def __post_init__(self) -> None:
        check_integer("n", self.n, 1, limits.MAX_SIMULATED_OBSERVATIONS)

    def __call__(self, rng: Generator) -> Floats:
        values, x = [], 0.0
        for step in self.steps(rng, self.n).tolist():
            x += step + (0.0 if -self.threshold < x <= self.threshold else self.phi * x)
            values.append(x)
        return self.level + np.array(values)


@shared_docs
@dataclass(frozen=True)
class Panel:
    """A panel whose units each follow ``dx[t] = phi * x[t-1] + psi * dx[t-1] + innovation``.

    The units are dependent if the innovations are, as with `CommonFactor` and `VectorGARCH`.

    Parameters
    ----------
    n, n_units : int
        The numbers of dates and of units.
    phi, psi : float or sequence of float, default 0.0
        The coefficients: one for all units, or one for each.
    $steps
    level : float or sequence of float, default 0.0
        What is added to each unit.
    """

    n: int
    n_units: int
    _: KW_ONLY
    phi: float | Sequence[float] = 0.0
    psi: float | Sequence[float] = 0.0
    steps: Noise = _NORMAL
    level: float | Sequence[float] = 0.0

    def __post_init__(self) -> None:
        check_integer("n", self.n, 1, limits.MAX_SIMULATED_OBSERVATIONS)
        check_integer("n_units", self.n_units, 1, limits.MAX_SIMULATED_OBSERVATIONS // self.n)
        for name in ("phi", "psi", "level"):
            if np.shape(getattr(self, name)) not in ((), (self.n_units,)):
                raise ValueError(f"{name} must be a number, or {self.n_units} of them.")

    def __call__(self, rng: Generator) -> Floats:
        steps = self.steps(rng, (self.n, self.n_units))
        phis, psis = (np.broadcast_to(value, self.n_units) for value in (self.phi, self.psi))
        units = [
            recursion([1 + phi + psi, -psi], [], column)
            for phi, psi, column in zip(phis, psis, steps.T, strict=True)
        ]
        return np.column_stack(units) + np.asarray(self.level)
