from collections.abc import Sequence

from ..replicates.kernel import Kernel
from ..replicates.null_model import Rebuilder
from ..types import Floats, Integers

class CipsKernel(Kernel):
    def __init__(
        self,
        rebuilders: Sequence[Rebuilder],
        dates: Sequence[Integers],
        lags: Sequence[int],
        scales: Floats,
        n_terms: int,
        start: float,
    ) -> None: ...
    def of(self, levels: Sequence[Floats]) -> tuple[Floats, Floats]: ...
