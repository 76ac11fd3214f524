"""A column as numbers, or the reason why it holds none.

A reason is returned and not raised, since `errors="skip"` may go on with the other columns. It
names the first cell that is no number, and the likeliest remedy.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats
from ..calendars.parsing import looks_like_date
from ..containers.sheet import is_missing, spells_number
from ..problems import describe


def copy_numbers(name: Hashable, values: NDArray[Any], out: Floats) -> str | None:
    """Fill `out`, or say why the column is not numeric."""
    if values.dtype.kind in "biuf":
        out[:] = values
        return None
    if values.dtype.kind in "mMV":
        return "holds dates or durations. Convert them to numbers, or drop them."
    for row, value in enumerate(values):
        if isinstance(value, str | bytes):
            return _blame_text(values, row)
        if isinstance(value, complex | np.complexfloating):
            return f"holds {value} at row {row}. Complex data not supported; pass real numbers."
        try:
            out[row] = np.nan if is_missing(value) else float(value)
        except (TypeError, ValueError, OverflowError) as error:
            raise TypeError(f"{describe(name)} has no number at row {row}: {error}") from error
    return None


def _blame_text(values: NDArray[Any], first: int) -> str:
    """One word makes a reader take a whole column as text, so look past the numbers for it."""
    texts = [(row, value) for row, value in enumerate(values) if isinstance(value, str | bytes)]
    words = [(row, text) for row, text in texts if not spells_number(text)]
    row, text = words[0] if words else (first, values[first])
    text = text.item() if isinstance(text, np.generic) else text
    remedy = "Convert it to numbers, with NaN for missing values, or drop the column."
    if looks_like_date(text):
        remedy = "Parse it into dates if it gives the time order, or drop the column."
    elif len({text for _, text in texts}) <= len(texts) / 3 and len(words) == len(values):
        remedy += " If it names the series of a long table, use unitroot.dated(X, unit=...)."
    elif words and len(words) < len(values) / 2:
        remedy = (
            f"If that marks a missing value, read the file with na_values={text!r} (null_values "
            "in polars); if the row holds units or codes, skip it."
        )
    return f"holds text ({text!r} at row {row}). {remedy}"
