"""Type aliases."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Key: TypeAlias = tuple[int, int]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None
OnProgress: TypeAlias = Callable[[float], None]  # told what share of a long computation is done
