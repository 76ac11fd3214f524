from ..replicates.kernel import Status
from ..types import Floats

def fit_pooled(
    designs: list[Floats], responses: list[Floats]
) -> tuple[Status, float, list[Floats]]: ...
