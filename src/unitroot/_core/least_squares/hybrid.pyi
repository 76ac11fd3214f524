from ..random.draws import WeightLaw
from ..replicates.kernel import Kernel
from ..types import Floats

class HybridLSKernel(Kernel):
    def __init__(
        self,
        designs: list[tuple[Floats, Floats, Floats, Floats, Floats]],
        lags: int,
        n_terms: int,
        law: WeightLaw,
    ) -> None: ...
