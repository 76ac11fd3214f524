from ..replicates.null_model import RebuildingKernel, _NullModel
from ..types import Floats

class RebuiltLADKernel(RebuildingKernel):
    def __init__(self, null_model: _NullModel, terms: Floats) -> None: ...
