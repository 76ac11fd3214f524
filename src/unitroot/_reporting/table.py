"""A small table that prints well and needs no data frame library.

A `Table` is a dict of arrays with a title and a note. To be shown, it is first turned into a
`Layout` of text cells, which the terminal, HTML and `typesetting.py` then each arrange in their own
way.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timezone
from functools import partial
from html import escape
from importlib.util import find_spec
from types import MappingProxyType
from typing import Any, ClassVar

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from .._constants import tolerances
from .._core.types import Floats
from .._data.calendars.dates import as_python, show_time
from .._data.parameters import is_number
from .._docstrings import shared_docs
from .._engine.limiting_laws import SMALLEST_TABULATED
from .._format import State, Stored, Versioned
from .typesetting import Figure, Layout, to_latex, to_markdown

_MOST_ROWS = 60
_MOST_DIGITS = 8
# The columns whose numbers are dates or names, as 1993.25 may be.
_LABELS = {"series", "unit", "date", "start", "peak", "end", "break_date", "second_break_date"}
# The package's own columns, as exported tables head them. Any others may be the user's names.
_HEADINGS = {
    name: name.replace("_", " ").capitalize()
    for name in """
        series unit test statistic critical_value lags reject mean_reverting reverts period rank
        eigenvalue hedge_ratio warned break_date second_break_date kind relation estimate
        low high standard_error date start peak end rows direction ongoing frequency conclusion
        order seasonal_order findings odds alarm rate alpha
    """.split()  # noqa: SIM905
} | {
    "half_life": "Half-life",
    "pvalue": "p-value",
    "asymptotic_pvalue": "Asymptotic p-value",
    "cd_statistic": "CD",
    "cd_pvalue": "CD p-value",
    "nobs": "Observations",
    "n_units": "Units",
    "n_resamples": "Replicates",
    "n_trials": "Trials",
    "phi": "\N{GREEK SMALL LETTER PHI}",
}
# Each of the package's own tables has one of these, and a table of the user's data hardly will.
_OUR_COLUMNS = {"series", "statistic", "pvalue", "nobs", "estimate", "n_trials"}
SMALLEST_CD_PVALUE = 1e-4  # that is shown
_FLOORS = {"asymptotic_pvalue": SMALLEST_TABULATED, "cd_pvalue": SMALLEST_CD_PVALUE}


def show(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return f"{value:.4g}"
    if isinstance(value, tuple):
        return f"({', '.join(show(item) for item in value)})"
    text = show_time(value)
    return text if text.isprintable() else repr(text)


def show_label(label: Any) -> str:
    """A name or a date, which rounding would turn into another."""
    if isinstance(label, tuple):
        return f"({', '.join(map(show_label, label))})"
    return f"{label:.12g}" if isinstance(label, float) else show(label)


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


def _common_decimals(values: NDArray[Any]) -> int | None:
    """Those that serve all of a column's floats, if they are not too many.

    Each gets four digits. Past the fourth decimal that holds for the largest, and the rest get two.
    """
    floats = (float(cell) for cell in values if isinstance(cell, float | np.floating))
    sizes = [abs(cell) for cell in floats if cell and math.isfinite(cell)]
    if not sizes:
        return None
    largest, smallest = (math.floor(math.log10(each(sizes))) for each in (max, min))
    decimals = max(min(3 - smallest, 4), 3 - largest, 1 - smallest, 0)
    return decimals if max(largest, 0) + decimals <= _MOST_DIGITS else None


def _with_decimals(value: float, decimals: int, *, is_bound: bool) -> str:
    if is_bound:  # rounded up, to stay true
        return f"<= {math.ceil(round(value * 10**decimals, 6)) / 10**decimals:.{decimals}f}"
    return f"{value + 0.0:.{decimals}f}"  # the sum drops the sign of a zero


def _listed(values: NDArray[Any], mixes: bool) -> list[Any]:
    """A column as a list. A mixed one becomes text, unless the library `mixes` types."""
    cells = [as_python(c) if isinstance(c, np.number | np.datetime64) else c for c in values]
    if len({cell.tzinfo for cell in cells if isinstance(cell, datetime)} - {None}) > 1:
        # A column has one zone, and these are offsets that daylight saving has moved.
        cells = [c.astimezone(timezone.utc) if getattr(c, "tzinfo", None) else c for c in cells]
    kinds = {type(cell) for cell in cells if cell is not None}
    if kinds == {date, datetime}:
        return [datetime.combine(cell, time()) if type(cell) is date else cell for cell in cells]
    if mixes or (len(kinds) <= 1 and not kinds & {tuple, dict, np.ndarray}):
        return cells
    if kinds == {int, float}:
        return [None if cell is None else float(cell) for cell in cells]
    return [None if cell is None else str(plain(cell)) for cell in cells]


def installed_library() -> str:
    for name in ("pandas", "polars", "pyarrow"):
        if find_spec(name):
            return name
    raise ImportError("A data frame needs pandas, polars or pyarrow; to_dict needs none.")


class Table(Versioned, dict[str, NDArray[Any]]):
    """Named columns of equal length: ``table["pvalue"]`` is an array.

    It is a dict, so data frame libraries take it as it is.
    It prints in a terminal and in a notebook, and converts to a frame, LaTeX, Markdown and HTML.
    The last three have words for headings, such as "Critical value".

    Parameters
    ----------
    columns : mapping
        The values of each column, by its name.
    title : str, optional
        The caption.

    Attributes
    ----------
    title, note : str
        What is shown above and below it. Either may be changed.
    """

    note = ""
    _floor: float | Floats = 0.0  # of the column "pvalue", or of each of its rows
    _stored: ClassVar[Mapping[str, Stored]] = {"_floor": Stored("floor")}

    def __init__(self, columns: Mapping[str, Any] = MappingProxyType({}), title: str = "") -> None:
        self.update(columns)
        self.title = title

    def update(self, *others: Any, **named: Any) -> None:
        """Set columns, as a dict's method does.

        Parameters
        ----------
        *others, **named
            Mappings of columns, and columns by their names.
        """
        for name, values in dict(*others, **named).items():
            self[name] = values

    def __setitem__(self, name: str, values: Any) -> None:
        super().__setitem__(name, _as_column(values))

    def __setstate__(self, state: State) -> None:
        super().__setstate__(state)
        self.update(vars(self).pop("columns", {}))  # where releases before 0.4.0 kept them

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self.to_dict() == other.to_dict()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def to_dict(self) -> dict[str, list[Any]]:
        """Convert to plain Python values.

        Returns
        -------
        dict
            Each column as a list.
        """
        return {name: values.tolist() for name, values in self.items()}

    @shared_docs
    def to_frame(self, backend: str | None = None) -> Any:
        """Convert to a data frame.

        Parameters
        ----------
        $backend

        Returns
        -------
        data frame
            The columns, with their numbers unrounded.
        """
        chosen: Any = backend or installed_library()
        mixes = chosen == "pandas"
        columns = {n: _listed(v, mixes) if v.dtype == object else v for n, v in self.items()}
        return nw.from_dict(columns, backend=chosen).to_native()

    def to_latex(self, *, caption: str | None = None, label: str | None = None) -> str:
        """Typeset every row as a LaTeX table, for a document that loads the booktabs package.

        Names are escaped. Scripts other than Latin and Greek need XeLaTeX or LuaLaTeX.

        Parameters
        ----------
        caption : str, optional
            Plain text in place of the table's title.
        label : str, optional
            The key by which the document refers to it.

        Returns
        -------
        str
            A ``table`` environment, with any note below the rules; a long table has several.
        """
        return to_latex(self._whole(caption), label)

    def to_markdown(self) -> str:
        """Write every row as a Markdown pipe table.

        Returns
        -------
        str
            The title, the table and any note, with names escaped.
        """
        return to_markdown(self._whole())

    def to_html(self) -> str:
        """Write every row as an HTML table, which Word and other editors can import.

        Returns
        -------
        str
            The table and any note, with names escaped.
        """
        return _html(self._whole())

    def _has_numbers(self, name: str) -> bool:
        return any(isinstance(cell, float) for cell in self[name])

    def _show(self, name: str, row: int, decimals: int | None) -> str:
        if row >= len(self[name]) or (self[name][row] is None and self._has_numbers(name)):
            return ""
        value, floors = self[name][row], self._floor if name == "pvalue" else _FLOORS.get(name, 0)
        floor = floors[row] if isinstance(floors, np.ndarray) else floors
        text = show_pvalue(value, floor) if floor and is_number(value) else show(value)
        if name in _LABELS:
            text = show_label(value)
        elif decimals is not None and is_number(value):
            text = _with_decimals(value, decimals, is_bound=text.startswith("<"))
        return Figure(text) if is_number(value) else text

    def _layout(self, rows: Sequence[int], *, aligned: bool = False) -> Layout:
        """How these rows are shown. If `aligned`, a column's numbers share their decimals."""
        decimals = {name: _common_decimals(self[name]) for name in self} if aligned else {}
        is_numeric = [
            v.dtype.kind in "biuf" or decimals.get(n) is not None for n, v in self.items()
        ]
        cells = [[self._show(name, row, decimals.get(name)) for name in self] for row in rows]
        return Layout(self.title, list(map(show_label, self)), cells, is_numeric, self.note)

    @property
    def _n_rows(self) -> int:
        return max(map(len, self.values()), default=0)

    def _whole(self, caption: str | None = None) -> Layout:
        layout = self._layout(range(self._n_rows), aligned=True)
        words = _HEADINGS if _OUR_COLUMNS & self.keys() else {}
        headings = [words.get(name, name) for name in layout.headings]
        return replace(
            layout, headings=headings, title=layout.title if caption is None else caption
        )

    def _abridged(self) -> Layout:
        if (n_rows := self._n_rows) <= _MOST_ROWS:
            return self._layout(range(n_rows))
        head, tail = self._layout(range(10)), self._layout(range(n_rows - 10, n_rows))
        gap = [f"... {n_rows - 20} more", *[""] * (len(head.headings) - 1)]
        return replace(head, rows=[*head.rows, gap, *tail.rows])

    def __repr__(self) -> str:
        layout = self._abridged()
        rows = [layout.headings, *layout.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.rjust if is_numeric else str.ljust for is_numeric in layout.is_numeric]
        lines = [
            "  ".join(pad(c, w) for pad, c, w in zip(pads, row, widths, strict=True)).rstrip()
            for row in rows
        ]
        lines += textwrap.wrap(layout.note, 100, break_on_hyphens=False)
        return "\n".join([layout.title, *lines] if layout.title else lines)

    def _repr_html_(self) -> str:
        return _html(self._abridged())


def _html(layout: Layout) -> str:
    note = (
        f'<p class="tex2jax_ignore mathjax_ignore">{escape(layout.note)}</p>' if layout.note else ""
    )
    return html_table(layout.rows, layout.title, layout.headings) + note


def table_of_pvalues(columns: Mapping[str, Any], floor: float | Floats, title: str = "") -> Table:
    table = Table(columns, title)
    table._floor = floor
    return table
