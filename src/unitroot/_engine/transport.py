"""Arrays that have come over a network.

Dask unpickles an array wherever its bytes lie in the message, which need not be at a multiple of
eight. NumPy copes with that, but the kernels' C assumes that it never happens.
"""

from dataclasses import is_dataclass
from typing import Any

import numpy as np


def realigned(value: Any) -> Any:
    """The value with each misaligned array copied, at any depth; dataclasses change in place."""
    kind = type(value)
    if kind is np.ndarray and not value.flags.aligned:
        copy = value.copy(order="K")
        copy.flags.writeable = value.flags.writeable
        return copy
    if kind is list or kind is tuple:
        return kind(map(realigned, value))
    if isinstance(value, tuple) and kind.__module__.partition(".")[0] == "unitroot":
        return kind(*map(realigned, value))
    if kind is dict:
        return {key: realigned(item) for key, item in value.items()}
    if kind.__module__.partition(".")[0] == "unitroot" and is_dataclass(kind):
        vars(value).update(realigned(vars(value)))
    return value
