from enum import IntEnum
from typing import Protocol

from ..types import Floats, Key
from .kernel import Kernel

class Scheme(IntEnum):
    INDEPENDENT = 0
    SYMMETRIC = 1
    WILD = 2
    BLOCKS = 3

class _NullModel(Protocol):
    @property
    def scheme(self) -> Scheme: ...
    @property
    def residuals(self) -> Floats: ...
    @property
    def length(self) -> int: ...
    @property
    def start(self) -> float: ...
    @property
    def ar(self) -> Floats: ...
    @property
    def block_length(self) -> int: ...

class RebuildingKernel(Kernel):
    def __init__(self, null_model: _NullModel) -> None: ...
    def rebuilt_series(self, key: Key, replicate: int) -> Floats: ...
