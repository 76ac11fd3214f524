import numpy as np
from numpy.typing import NDArray

from ..types import Floats

def fill_inverses(
    candidates: NDArray[np.intc], terms: NDArray[np.intc], n: int, root: float, out: Floats
) -> None: ...
def best_candidate(
    y: Floats, candidates: NDArray[np.intc], terms: NDArray[np.intc], roots: Floats
) -> int: ...
