"""The orders that the user gives in `orders`, checked and matched to the series."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._constants import limits
from ..._data.allowed import Kind
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data
from ..._data.parameters import check_integer
from ..._data.problems import list_names
from .differences import Differencing

MAPPING_OF_ORDERS = Kind(
    "a mapping from names to d or (d, D), such as {'price': 1}",
    lambda orders: hasattr(orders, "items"),
)


def checked_orders(orders: Any) -> dict[Hashable, tuple[int, int]]:
    """The pair (d, D) for each name."""
    if orders is None:
        return {}
    checked = {}
    for name, given in orders.items():
        pair = given.tolist() if isinstance(given, np.ndarray) else given
        pair = pair if isinstance(pair, tuple | list) else (pair, 0)
        if len(pair) != 2:
            raise ValueError(f"orders[{name!r}] must be d or a pair (d, D); got {given!r}.")
        check_integer(f"d in orders[{name!r}]", pair[0], 0, limits.MAX_ORDER)
        check_integer(f"D in orders[{name!r}]", pair[1], 0, 1)
        checked[name] = int(pair[0]), int(pair[1])
    return checked


def given_plans(orders: Any, data: Data, periods: list[int | None]) -> dict[int, Differencing]:
    """The differences that `orders` asks for, by the position of their series."""
    pairs, names = checked_orders(orders), _names_of_each(data)
    known = {name for own in names for name in own}
    if strange := [name for name in pairs if name not in known]:
        shown = list_names([0 if name is None else name for name in data.names], 20)
        raise ValueError(f"orders names {list_names(strange)}, but the series of X are {shown}.")
    plans = {}
    for at, (own, period) in enumerate(zip(names, periods, strict=True)):
        if not (found := [name for name in own if name in pairs]):
            continue
        order, seasonal = pairs[found[0]]
        if seasonal and period is None:
            raise ValueError(
                f"orders[{found[0]!r}] asks for a seasonal difference, but that series has no "
                "period. Set period to the length of its season, such as 12."
            )
        plans[at] = Differencing(order, period if seasonal else None)
    return plans


def _names_of_each(data: Data) -> list[tuple[Hashable, ...]]:
    """What each series may be called: its own name first, and then its unit or its position."""
    if not isinstance(data, Columns) and data.is_long and len(data.value_names) > 1:
        return [(name, name[0]) for name in data.names if isinstance(name, tuple)]
    return [(None, 0) if name is None else (name,) for name in data.names]
