"""One fitted series, and what became of one column."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ..._core.types import Floats
from ..._data.problems import Notes
from ..._data.series import Series
from ..._models.adjustment import NO_ADJUSTMENT, Adjustment
from ..._reporting.result import UnitRootResult


class Model(Protocol):
    """What a test estimates before anything is drawn, as plain data."""

    @property
    def lags(self) -> int: ...

    @property
    def nobs(self) -> int: ...

    def reverts(self) -> bool: ...

    def attributes(self) -> dict[str, Any]: ...


ModelT = TypeVar("ModelT", bound=Model)


@dataclass(frozen=True)
class Fit(Generic[ModelT]):
    series: Series
    model: ModelT
    adjustment: Adjustment = NO_ADJUSTMENT
    notes: Notes = ()

    @property
    def period(self) -> int | None:
        return self.adjustment.period

    @property
    def adjusted(self) -> Floats:
        return self.adjustment.apply(self.series)


@dataclass(frozen=True)
class Outcome:
    """How far one column, or one panel, got. `reason` continues a sentence about it."""

    name: Hashable
    fit: Fit[Any] | None = None
    result: UnitRootResult | None = None
    notes: Notes = ()  # those of the result, with their kinds
    reason: str | None = None


def gather_attributes(models: Iterable[Model], flat: bool) -> dict[str, Any]:
    """For several series, numbers become arrays and arrays become lists."""
    each = [model.attributes() for model in models]
    if flat or not each:
        return each[0] if each else {}
    lists = {name: [attributes[name] for attributes in each] for name in each[0]}
    return {
        name: values if isinstance(values[0], np.ndarray) else np.array(values)
        for name, values in lists.items()
    }
