from .kernel import Kernel
from .null_model import Rebuilder
from .statistic import Statistic

class RebuildingKernel(Kernel):
    def __init__(self, rebuilder: Rebuilder, statistic: Statistic) -> None: ...
