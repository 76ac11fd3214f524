"""The values that a parameter may take, as plain data.

An estimator has one table of these, by parameter. Its checks read the table, and so do the tests
that draw whole settings at random, so a new choice is tried in every combination from the start.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .parameters import is_integer, is_number


class InvalidParameterError(ValueError, TypeError):
    """A value of the wrong type or size. It is both errors, so a program may catch either."""


@dataclass(frozen=True)
class Kind:
    """Values that cannot be listed, such as dates."""

    words: str  # completes "... must be"
    admits: Callable[[Any], bool]


class Allowed:
    """Some `options`, a closed range of `integers`, an open range of `numbers`, and one `kind`."""

    def __init__(
        self,
        *options: str | bool | None,
        integers: tuple[int, int | None] | None = None,
        numbers: tuple[float, float] | None = None,
        kind: Kind | None = None,
        hint: str = "",
    ) -> None:
        self.options, self.integers, self.numbers = options, integers, numbers
        self.kind, self.hint = kind, hint

    def __contains__(self, value: Any) -> bool:
        if value is None or isinstance(value, str | bool | np.bool_):
            if value in self.options:
                return True
        elif self.integers and is_integer(value):
            low, high = self.integers
            return bool(low <= value and (high is None or value <= high))
        elif self.numbers and is_number(value):
            return bool(self.numbers[0] < value < self.numbers[1])
        return self.kind is not None and self.kind.admits(value)

    def check(self, name: str, value: Any) -> None:
        if value not in self:
            is_a_choice = isinstance(value, str) and any(isinstance(o, str) for o in self.options)
            error = ValueError if is_a_choice and not self.integers else InvalidParameterError
            raise error(f"{name} must be {self}; got {value!r}. {self.hint}".strip())

    def __str__(self) -> str:
        listed = ", ".join(map(repr, self.options))
        each = [f"one of {listed}" if len(self.options) > 1 else listed]
        if self.integers:
            low, high = self.integers
            span = f"of at least {low}" if high is None else f"from {low} to {high:,}"
            each.append(f"an integer {span}")
        if self.numbers:
            each.append("a number strictly between {:g} and {:g}".format(*self.numbers))
        if self.kind:
            each.append(self.kind.words)
        return ", or ".join(filter(None, each))


def check_each(parameters: Mapping[str, Any], allowed: Mapping[str, Allowed]) -> None:
    for name, value in parameters.items():
        if name in allowed:  # a user's subclass may have others
            allowed[name].check(name, value)


FLAG = Allowed(True, False)  # noqa: FBT003
PROBABILITY = Allowed(numbers=(0, 1))
SEED = Allowed(
    None,
    integers=(0, None),
    kind=Kind(
        "a Generator or RandomState",
        lambda value: isinstance(value, np.random.Generator | np.random.RandomState),
    ),
)
JOBS = Allowed(
    None,
    kind=Kind(
        "a positive integer, or -1 for all cores", lambda value: is_integer(value) and value != 0
    ),
)
# As in scikit-learn, any value that is true shows progress.
VERBOSE = Allowed(False, True, kind=Kind("a number", lambda value: True))  # noqa: FBT003
