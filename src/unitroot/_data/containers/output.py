"""Giving values back in the container that the caller gave."""

from collections.abc import Mapping
from typing import Any

import narwhals.stable.v2 as nw

from ..._core.types import Floats
from ..guessing.roles import Names, WithRoles


def in_container_of(X: Any, labels: Names | None, names: Names, values: Floats) -> Any | None:
    """A copy of X with these values in the named columns; None if X is no table or series."""
    X, table = X.data if isinstance(X, WithRoles) else X, values.reshape(len(values), -1)
    if type(X).__name__ == "RecordBatch":
        import pyarrow

        copy: Any = in_container_of(pyarrow.table(X), labels, names, values)
        return copy.combine_chunks().to_batches()[0]
    if isinstance(X, Mapping):
        return dict(X) | dict(zip(names, table.T, strict=True))
    if hasattr(X, "iloc"):
        if X.ndim == 1:
            return type(X)(table[:, 0], X.index, name=X.name)
        copy, places = X.copy(), {label: at for at, label in enumerate(labels or ())}
        copy.isetitem([places[name] for name in names], table)
        return copy
    frame = nw.from_native(X, eager_only=True, allow_series=True, pass_through=True)
    if isinstance(frame, nw.Series):
        return nw.new_series(frame.name, table[:, 0], backend=frame.implementation).to_native()
    if not isinstance(frame, nw.DataFrame):
        return None
    backend = frame.implementation
    columns = (
        nw.new_series(str(n), v, backend=backend) for n, v in zip(names, table.T, strict=True)
    )
    return frame.with_columns(*columns).to_native()
