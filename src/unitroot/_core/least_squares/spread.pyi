from ..replicates.null_model import Rebuilder
from ..types import Floats, Integers

class SpreadRebuilder(Rebuilder):
    def __init__(
        self,
        residuals: Floats,
        ar: Floats,
        drifts: Floats,
        basis: Floats,
        dates: Integers,
        period: int = 0,
    ) -> None: ...
