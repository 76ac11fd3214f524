from enum import IntEnum

from ..types import Floats, Key, OnProgress

class Status(IntEnum):
    SOLVED = 0
    SINGULAR = 1
    FAILED = 2

class Kernel:
    @property
    def width(self) -> int: ...
    @property
    def granule(self) -> int: ...
    @property
    def redraws(self) -> int: ...
    def scratch_bytes(self) -> int: ...
    def run(
        self, key: Key, first: int, out: Floats, on_progress: OnProgress | None = None
    ) -> Status: ...
