"""Series and panels built from innovations. In all of them phi = 0 is a unit root."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.random import Generator

from .._constants import limits
from .._core.types import Floats
from .._data.parameters import check_choice, check_integer
from ._noises import Noise, Normal, recursion

_NORMAL = Normal()


@dataclass(frozen=True)
class Autoregression:
    """n values of level + drift * t + x[t], where x[t] - x[t-1] = phi * x[t-1] + step.

    Parameters
    ----------
    n : int
    phi : float, default 0.0
        Negative for a series that reverts, positive for an explosive one.
    steps : noise, default Normal()
    level, drift : float, default 0.0
    start : {"mean", "stationary"}, default "mean"
        Whether x is 0 just before the first row, or has been running for long. The second needs
        a reverting series.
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


@dataclass(frozen=True)
class BandThreshold:
    """n values of level + x[t], where x is pulled by phi * x only while outside +-threshold."""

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


@dataclass(frozen=True)
class Panel:
    """n dates of n_units series, each with dx[t] = phi * x[t-1] + psi * dx[t-1] + step.

    `phi`, `psi` and `level` are one number for all units, or one each. The units are dependent if
    the `steps` are, as with `CommonFactor` and `VectorGARCH`.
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
