from enum import IntEnum

from ..types import Floats, Key

class Scheme(IntEnum):
    INDEPENDENT = 0
    SYMMETRIC = 1
    WILD = 2
    BLOCKS = 3
    DEPENDENT_WILD = 4

class Rebuilder:
    @property
    def length(self) -> int: ...
    def rebuilt_series(self, key: Key, replicate: int) -> Floats: ...

class SeriesRebuilder(Rebuilder):
    def __init__(self, model: object) -> None: ...
