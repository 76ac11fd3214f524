"""The version of the format in which estimators and results are pickled."""

from collections.abc import Callable
from typing import Any

FORMAT = 3  # that of release 0.3.0
_UNSTAMPED = 2  # release 0.2.0 recorded none, and `_stored/` brings 0.1.0 up to it

# What turns an object of each format into one of the next. `_stored/` fills it.
UPGRADES: dict[int, Callable[[Any], None]] = {}


def stamped(state: dict[str, Any]) -> dict[str, Any]:
    return state | {"_format": FORMAT}


def upgrade(unpickled: Any) -> None:
    """Bring an object that has just been given its stored state up to today's format."""
    version = vars(unpickled).pop("_format", _UNSTAMPED)
    if version > FORMAT:
        raise ValueError(
            f"This {type(unpickled).__name__} was stored by a later unitroot, in format {version}; "
            f"this one reads formats up to {FORMAT}. Upgrade unitroot."
        )
    for step in range(version, FORMAT):
        UPGRADES[step](unpickled)


class Versioned:
    """A base for results, whose pickles then record their format."""

    def __getstate__(self) -> dict[str, Any]:
        return stamped(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        upgrade(self)
