from collections.abc import Sequence
from typing import Protocol

from ..random.draws import WeightLaw
from ..replicates.kernel import Kernel
from ..types import Floats

class _Design(Protocol):
    @property
    def columns(self) -> Floats: ...
    @property
    def detrending(self) -> Floats: ...
    @property
    def same_lags(self) -> bool: ...

class HybridLSKernel(Kernel):
    def __init__(self, designs: Sequence[_Design], law: WeightLaw) -> None: ...
