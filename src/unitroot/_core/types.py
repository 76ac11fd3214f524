"""Type aliases.

A `Key` is the 128 bits from which all of one bootstrap's draws follow. A `Seed` is what a user
passes as `random_state`, from which the key is made.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Key: TypeAlias = tuple[int, int]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None
OnProgress: TypeAlias = Callable[[float], None]  # told what share of a long computation is done
