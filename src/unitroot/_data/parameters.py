"""Checks of single parameters.

As scikit-learn asks, constructors store their arguments unchecked, and `fit` or `test` calls these.
Each error names the parameter, its rule and the value that it got.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._core.types import Floats
from .problems import list_names


def is_integer(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def listed(value: Any) -> list[Any]:
    """An argument that may be None, one item or several."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if not (isinstance(value, str) or is_integer(value)) or value not in choices:
        shown = ", ".join(repr(choice) for choice in choices)
        raise ValueError(f"{name} must be one of {shown}; got {value!r}.")


def check_names(argument: str, given: Iterable[Hashable], known: Sequence[Hashable]) -> None:
    if strange := [name for name in given if name not in known]:
        raise ValueError(
            f"{argument} names {list_names(strange)}, not one of {list_names(known, 60)}."
        )


def check_integer(name: str, value: Any, low: int, high: int | None = None) -> None:
    if not is_integer(value):
        raise TypeError(f"{name} must be an integer; got {value!r}.")
    if value < low or (high is not None and value > high):
        span = f"at least {low}" if high is None else f"from {low} to {high:,}"
        raise ValueError(f"{name} must be {span}; got {value!r}.")


def check_probability(name: str, value: Any) -> None:
    if not is_number(value):
        raise TypeError(f"{name} must be a number; got {value!r}.")
    if not 0 < value < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1; got {value!r}.")


def check_weights(sample_weight: Any, n: int) -> Floats | None:
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight, dtype=np.float64)
    if weights.shape not in ((), (n,)):
        raise ValueError(f"sample_weight must have shape ({n},); got {weights.shape}.")
    invalid = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if invalid.size:
        raise ValueError(
            "sample_weight must be finite and not negative; "
            f"got {weights.flat[invalid[0]]} at row {invalid[0]}."
        )
    if not weights.any():
        raise ValueError("Every sample_weight is zero; at least one must be positive.")
    return np.ascontiguousarray(np.broadcast_to(weights / weights.max(), (n,)))
