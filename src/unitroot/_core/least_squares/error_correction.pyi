from collections.abc import Sequence
from typing import Any

from ..replicates.kernel import Kernel
from ..types import Floats

class FactorKernel(Kernel):
    def __init__(
        self,
        stack: Floats,
        coef: Floats,
        shocks: Floats,
        fixed: Floats,
        rank: int,
        blocks: Sequence[tuple[int, int, int]],
        basis: Floats,
        n_kept: int,
        weights: Floats | None,
    ) -> None: ...

class RankKernel(FactorKernel):
    def __init__(self, *arguments: Any, trace: bool) -> None: ...
