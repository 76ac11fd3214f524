from ..replicates.null_model import Rebuilder
from ..types import Floats

class SpreadRebuilder(Rebuilder):
    def __init__(
        self,
        residuals: Floats,
        ar: Floats,
        drifts: Floats,
        projector: Floats,
        n_terms: int,
        period: int = 0,
    ) -> None: ...
