from ..replicates.kernel import Status
from ..types import Floats

def fit_lad(
    design: Floats,
    response: Floats,
    weights: Floats | None = None,
    intercept: bool = False,
    start: Floats | None = None,
) -> tuple[Status, Floats, int]: ...
