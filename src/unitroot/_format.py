"""What a pickle holds, and the version of that format.

A pickle holds plain values under public class names: an object's parameters, its public attributes,
and the data that it needs. It names no private class, so the inside of the package can move without
a migration. Only a class that is pickled by itself, with no instance, names its module. `_stored/`
reads the earlier formats, which did name them.
"""

import copyreg
import importlib
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, cast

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


class Stamped:
    """A mixin for an estimator whose own state is plain already, and needs only the version."""

    def __getstate__(self) -> State:
        return stamped(cast(Any, super()).__getstate__())

    def __setstate__(self, state: State) -> None:
        cast(Any, super()).__setstate__(in_todays_format(self, state))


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
    """Have a module's exports pickled under their names in that module.

    A function can simply claim the module as its own. A class cannot, since Python would then seek
    its source there. So its instances are pickled as a call of `_new_instance`.
    """
    module = namespace["__name__"]
    for name in namespace["__all__"]:
        if isinstance(public := namespace[name], type):
            copyreg.pickle(public, partial(_reduced, module, name))
        elif callable(public):
            public.__module__ = module


def _reduced(module: str, name: str, instance: Any) -> tuple[Any, ...]:
    """Python's usual recipe for a copy of the instance, with the class's name for the class."""
    maker, arguments, *contents = instance.__reduce_ex__(pickle.DEFAULT_PROTOCOL)
    own_arguments = arguments if maker is type(instance) else arguments[1:]
    return _new_instance, (module, name, *own_arguments), *contents


def _new_instance(module: str, name: str, *arguments: Any) -> Any:
    """Pickles name this as `unitroot._new_instance`, so it stays there."""
    public = getattr(importlib.import_module(module), name, None)
    if not isinstance(public, type):
        raise ValueError(f"This unitroot has no {name}, which a later one stored. Upgrade it.")
    return public.__new__(public, *arguments)


_new_instance.__module__ = "unitroot"
