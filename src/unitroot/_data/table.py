"""A small table that prints well and needs no data frame library."""

import textwrap
from collections.abc import Iterator, Mapping
from functools import partial
from html import escape
from importlib.util import find_spec
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from .._constants import tolerances
from .._core.types import Floats
from .._format import Versioned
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


def show_pvalue(pvalue: float, floor: float) -> str:
    """A p-value as text. At the `floor`, the smallest that the test can give, it is a bound."""
    return f"<= {floor:.4g}" if pvalue <= floor * (1 + tolerances.TIE) else show(pvalue)


def plain(value: Any) -> Any:
    """The value in the types that JSON knows."""
    if isinstance(value, np.ndarray | np.generic):
        value = show_time(value) if isinstance(value, np.datetime64) else value.tolist()
    if isinstance(value, list | tuple | range):
        return (tuple if isinstance(value, tuple) else list)(map(plain, value))
    if hasattr(value, "items"):
        return {plain(key): plain(item) for key, item in value.items()}
    return value if value is None or isinstance(value, str | int | float) else show_time(value)


def labelled_lines(rows: list[list[str]], width: int) -> list[str]:
    """Rows of a label and a text, wrapped for a terminal."""
    indent = " " * (width + 2)
    wrap = partial(textwrap.wrap, width=100, subsequent_indent=indent, break_on_hyphens=False)
    return [
        line for label, text in rows for line in wrap(text, initial_indent=f"  {label:<{width}}")
    ]


def html_lines(lines: list[str]) -> str:
    return "".join(f"<pre>{escape(line)}</pre>" for line in lines)


def html_table(rows: list[list[str]], caption: str, header: list[str] | None = None) -> str:
    style = "" if header else ' style="text-align: left; vertical-align: top"'

    def line(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}{style}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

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


def _listed(values: NDArray[Any], mixes: bool) -> list[Any]:
    """A column as a list. A mixed one becomes text, unless the library `mixes` types."""
    cells = [cell.item() if isinstance(cell, np.number) else cell for cell in values]
    kinds = {type(cell) for cell in cells if cell is not None}
    if mixes or (len(kinds) <= 1 and not kinds & {tuple, dict, np.ndarray}):
        return cells
    if kinds == {int, float}:
        return [None if cell is None else float(cell) for cell in cells]
    return [None if cell is None else str(plain(cell)) for cell in cells]


class Table(Versioned, Mapping[str, NDArray[Any]]):
    """Named columns of equal length: ``table["pvalue"]`` is an array.

    It prints in a terminal and in a notebook, and converts to a data frame.
    """

    _floor: float | Floats = 0.0  # of the column "pvalue", or of each of its rows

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
        mixes = chosen == "pandas"
        columns = {n: _listed(v, mixes) if v.dtype == object else v for n, v in self.items()}
        return nw.from_dict(columns, backend=chosen).to_native()

    def _show(self, name: str, row: int) -> str:
        value, floors = self[name][row], self._floor
        floor = floors[row] if isinstance(floors, np.ndarray) else floors
        return show_pvalue(value, floor) if name == "pvalue" and floor else show(value)

    def _cells(self) -> list[list[str]]:
        n_rows = len(next(iter(self.values()), ()))
        long = n_rows > _MOST_ROWS
        shown = [*range(10), *range(n_rows - 10, n_rows)] if long else range(n_rows)
        cells = [[self._show(name, row) for name in self] for row in shown]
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


def table_of_pvalues(columns: Mapping[str, Any], floor: float | Floats, title: str = "") -> Table:
    table = Table(columns, title)
    table._floor = floor
    return table
