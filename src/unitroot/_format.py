"""What a pickle holds, and the version of that format.

A pickle holds plain values under public class names: an object's parameters, its public attributes,
and the data that it needs. It names no private class, so the inside of the package can move without
a migration. `_stored/` reads the earlier formats, which did name them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

FORMAT = 4  # that of release 0.4.0

State = dict[str, Any]

# Turns an object's state in an earlier format into today's. `_stored/` sets it.
read_earlier: Callable[[Any, State], State] | None = None


def stamped(state: State) -> State:
    return state | {"_format": FORMAT}


def in_todays_format(unpickled: Any, state: State) -> State:
    """A copy of the stored state, without its stamp."""
    state = dict(state)
    version = state.pop("_format", 0)  # releases before 0.3.0 recorded none
    if version > FORMAT:
        raise ValueError(
            f"This {type(unpickled).__name__} was stored by a later unitroot, in format {version}; "
            f"this one reads formats up to {FORMAT}. Upgrade unitroot."
        )
    return read_earlier(unpickled, state) if read_earlier and version < FORMAT else state


def _unchanged(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Stored:
    """How a private attribute is pickled: its key, and the ways to and from plain values."""

    key: str
    to_plain: Callable[[Any], Any] = _unchanged
    from_plain: Callable[[Any], Any] = _unchanged


class Versioned:
    """A base for results. A subclass lists its private attributes in `_stored`."""

    _stored: ClassVar[Mapping[str, Stored]] = {}

    def __getstate__(self) -> State:
        state = stamped(vars(self))
        for name, stored in self._stored.items():
            if name in state:
                state[stored.key] = stored.to_plain(state.pop(name))
        return state

    def __setstate__(self, state: State) -> None:
        state = in_todays_format(self, state)
        for name, stored in self._stored.items():
            if stored.key in state:
                state[name] = stored.from_plain(state.pop(stored.key))
        vars(self).update(state)


def publish(namespace: Mapping[str, Any]) -> None:
    """Give a module's exports that module as their own, which pickles and `help` then show."""
    for name in namespace["__all__"]:
        if callable(namespace[name]):
            namespace[name].__module__ = namespace["__name__"]
