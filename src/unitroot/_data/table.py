"""A small table that prints well and needs no data frame library."""

from collections.abc import Iterator, Mapping
from html import escape
from importlib.util import find_spec
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from .dates import show_time

_MOST_ROWS = 60


def show(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return f"{value:.4g}"
    if isinstance(value, tuple):
        return f"({', '.join(show(item) for item in value)})"
    text = show_time(value)
    return text if text.isprintable() else repr(text)


def html_table(rows: list[list[str]], caption: str, header: list[str] | None = None) -> str:
    def line(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    head = f"<thead>{line(header, 'th')}</thead>" if header else ""
    body = "".join(line(row, "td") for row in rows)
    # The classes keep a notebook from reading dollar signs in names as mathematics.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<caption>{escape(caption)}</caption>{head}<tbody>{body}</tbody></table>"
    )


def _as_column(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ndarray):
        return values
    kinds = {type(value) for value in values}
    if len(kinds) == 1 and issubclass(kinds.pop(), int | float | np.number | np.bool_):
        return np.array(values)
    return np.fromiter(values, dtype=object)


class Table(Mapping[str, NDArray[Any]]):
    """Named columns of equal length: ``table["pvalue"]`` is an array.

    It prints in a terminal and in a notebook, and converts to a data frame.
    """

    def __init__(self, columns: Mapping[str, Any], title: str = "") -> None:
        self._columns = {name: _as_column(values) for name, values in columns.items()}
        self.title = title

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self.to_dict() == other.to_dict()

    def to_dict(self) -> dict[str, list[Any]]:
        """The columns as plain lists."""
        return {name: values.tolist() for name, values in self.items()}

    def to_frame(self, backend: str | None = None) -> Any:
        """A data frame of "pandas", "polars" or "pyarrow"; by default the first installed."""
        installed = (name for name in ("pandas", "polars", "pyarrow") if find_spec(name))
        chosen: Any = backend or next(installed, None)
        if chosen is None:
            raise ImportError("to_frame needs pandas, polars or pyarrow; to_dict needs none.")
        columns = {n: v.tolist() if v.dtype == object else v for n, v in self.items()}
        return nw.from_dict(columns, backend=chosen).to_native()

    def _cells(self) -> list[list[str]]:
        n_rows = len(next(iter(self.values()), ()))
        long = n_rows > _MOST_ROWS
        shown = [*range(10), *range(n_rows - 10, n_rows)] if long else range(n_rows)
        cells = [[show(values[row]) for values in self.values()] for row in shown]
        if long:
            cells.insert(10, [f"... {n_rows - 20} more", *[""] * (len(self) - 1)])
        return cells

    def __repr__(self) -> str:
        rows = [[show(name) for name in self], *self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.rjust if v.dtype.kind in "biuf" else str.ljust for v in self.values()]
        lines = [
            "  ".join(pad(c, w) for pad, c, w in zip(pads, row, widths, strict=True)).rstrip()
            for row in rows
        ]
        return "\n".join([self.title, *lines] if self.title else lines)

    def _repr_html_(self) -> str:
        return html_table(self._cells(), self.title, [show(name) for name in self])
