from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..random.draws import WeightLaw
from ..replicates.kernel import Kernel
from ..types import Floats
from .hybrid import _Design

class WaldForm:
    def __init__(self, bases: list[Floats], sign_covariance: Floats) -> None: ...
    def statistic(self, levels: list[Floats], coefs: Floats) -> float: ...

class PanelKernel(Kernel):
    def __init__(
        self,
        units: Sequence[_Design],
        dates: list[NDArray[np.intc]],
        pooled: Sequence[_Design] | None,
        wald: WaldForm | None,
        law: WeightLaw,
    ) -> None: ...
