from collections.abc import Callable
from typing import Protocol, TypeVar

from ..types import Floats

class _Axes(Protocol):
    @property
    def roots(self) -> Floats: ...
    @property
    def seconds(self) -> Floats: ...
    @property
    def angles(self) -> Floats: ...
    @property
    def thetas(self) -> Floats: ...

_Grid = TypeVar("_Grid", bound=_Axes)

def penalise(
    scores: Floats, grid: _Axes, inflation: float, charge: float, most_terms: int
) -> None: ...
def search(
    grid: _Grid,
    scores: Floats,
    score_axes: Callable[[Floats, Floats, Floats, Floats], tuple[_Grid, Floats]],
    drop: float,
) -> tuple[_Grid, Floats, float, tuple[float, float, float]]: ...
