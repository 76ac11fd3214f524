"""The units of a long table.

A unit is what tells one series from another, such as a country or a product. Several columns may
name it together, and it is then a tuple.
"""

from collections.abc import Hashable
from unicodedata import normalize

import numpy as np

from ..._core.types import Integers
from ..calendars.dates import as_python
from ..containers.sheet import Sheet, blank_cells, factorize, is_zoned
from ..containers.typed import plain_name
from ..problems import warn
from .roles import Names


def read_units(sheet: Sheet, names: Names, rows: Integers) -> tuple[list[Hashable], Integers]:
    """The units in the order in which they first come, and each row's place among them."""
    each = []
    for name in names:
        cells = sheet.fields[name][rows]
        try:
            distinct, codes = factorize(cells["local"] if is_zoned(cells) else cells)
        except TypeError as error:
            raise TypeError(f"The unit column {name!r} cannot name series: {error}.") from None
        if (blank := blank_cells(distinct)).any():
            raise ValueError(f"The unit column {name!r} is missing at row {rows[blank[codes]][0]}.")
        each.append(([plain_name(as_python(unit)) for unit in distinct], codes))
        _warn_of_similar_names(name, each[-1][0])
    if len(each) == 1:
        return each[0]
    sizes = [len(distinct) for distinct, _ in each]
    joint, codes = factorize(np.ravel_multi_index([codes for _, codes in each], sizes))
    places = zip(*np.unravel_index(joint, sizes), strict=True)
    return [tuple(d[at] for (d, _), at in zip(each, place, strict=True)) for place in places], codes


def _warn_of_similar_names(name: Hashable, units: list[Hashable]) -> None:
    seen: dict[str, str] = {}
    for unit in (each for each in units if isinstance(each, str)):
        other = seen.setdefault("".join(normalize("NFKC", unit).casefold().split()), unit)
        if other != unit:
            warn(
                f"The units {other!r} and {unit!r} in {name!r} differ only by case or spaces, and "
                "are read as two series. If they are one, give them one spelling."
            )
            return
