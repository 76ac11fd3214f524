"""How the rebuilding bootstraps make a random walk from a fitted model."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._core.replicates.null_model import Scheme
from .._core.types import Floats
from .._data.parameters import check_integer
from .._data.problems import UnusableSeriesError
from .autoregression import largest_root

_LARGEST_AR_ROOT = 0.999


@dataclass(frozen=True)
class NullModel:
    """Resample `residuals`, recolour them by `ar`, and cumulate `length` values from `start`."""

    scheme: Scheme
    residuals: Floats
    length: int
    start: float
    ar: Floats = field(default_factory=lambda: np.empty(0))
    block_length: int = 1


def stable_ar(psi: Floats) -> Floats:
    """Pull the roots inside the unit circle if need be, so that the steps cannot explode."""
    if np.abs(psi).sum() <= _LARGEST_AR_ROOT or (root := largest_root(psi)) <= _LARGEST_AR_ROOT:
        return psi
    return psi * (_LARGEST_AR_ROOT / root) ** np.arange(1, len(psi) + 1)


def check_block_length(block_length: Any) -> None:
    if block_length is not None:
        check_integer("block_length", block_length, 1)


def choose_block_length(block_length: int | None, n: int) -> int:
    if block_length is None:
        return math.ceil(n ** (1 / 3) - 1e-9)
    if block_length > (n - 1) // 2:
        raise UnusableSeriesError(
            f"has {n} rows, too few for block_length={block_length}. "
            f"Use at most {(n - 1) // 2}, so that a replicate has two blocks."
        )
    return int(block_length)


def centre_for_blocks(steps: Floats, block_length: int) -> Floats:
    """Subtract the mean over all overlapping blocks, in which the ends are drawn less often."""
    sums = np.append(0.0, steps.cumsum())
    return steps - (sums[block_length:] - sums[:-block_length]).mean() / block_length
