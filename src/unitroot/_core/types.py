"""Type aliases."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Key: TypeAlias = tuple[int, int]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None
