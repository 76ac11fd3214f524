"""Reading a table into the samples that a test takes: single series, or groups of them.

A column that cannot be used becomes a `Refusal`, which holds the reason. Under `errors="skip"` that
travels to the result in the sample's place; otherwise it is raised at once.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from ..._constants import limits
from ..._core.types import Integers
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data, on_one_calendar
from ..._data.arranging.series import Series, check_length, read_series
from ..._data.problems import UnusableSeriesError, describe

Found = TypeVar("Found")


@dataclass(frozen=True)
class Refusal:
    """Why a series or a group was left out."""

    name: Hashable
    subject: str
    reason: str  # continues the sentence that the subject begins

    def __str__(self) -> str:
        return f"{self.subject} {self.reason}"


@dataclass(frozen=True)
class Group:
    """Series that are tested together: a pair, a system or a panel."""

    name: Hashable
    subject: str  # begins the sentence of an error about it
    members: dict[int, Series]  # by position in the table
    column_names: tuple[Hashable, ...]  # of the whole table
    ticks: Integers  # of the table's rows
    skip: bool = False  # whether a member that cannot be used may be left out
    refusals: dict[int, Refusal] = field(default_factory=dict)  # by position
    exogenous: dict[int, Series] = field(default_factory=dict)  # columns that are not tested
    breaks: tuple[Any, ...] = ()  # as the user gave them

    @property
    def member_names(self) -> list[Hashable]:
        return [series.name for series in self.members.values()]

    def without(self, positions: list[int], reason: str) -> "Group":
        """With these members refused."""
        names = {at: self.members[at].name for at in positions}
        refused = {at: Refusal(name, describe(name), reason) for at, name in names.items()}
        members = {at: series for at, series in self.members.items() if at not in refused}
        return replace(self, members=members, refusals=self.refusals | refused)

    @property
    def noun(self) -> str:
        """What its members are called. A panel is the only group without a name."""
        return "units" if self.name is None else "series"


Sample = Series | Group


def attempt(
    work: Callable[[], Found], name: Hashable, *, skip: bool, subject: str = ""
) -> Found | Refusal:
    """Do the work on one series or group. If that is unusable, say why or, unless `skip`, raise."""
    try:
        return work()
    except UnusableSeriesError as error:
        return refuse(error, name, skip=skip, subject=subject)


def refuse(error: UnusableSeriesError, name: Hashable, *, skip: bool, subject: str) -> Refusal:
    refusal = Refusal(name, subject or describe(name), str(error))
    if not skip:
        raise ValueError(str(refusal)) from None
    return refusal


def read_each(
    data: Data,
    missing: str,
    *,
    skip: bool,
    fewest: int = limits.MIN_OBSERVATIONS,
    hint: str = "",
    check: Callable[[Series], None] | None = None,
) -> list[Series | Refusal]:
    """Each column as a series of at least `fewest` observations that passes the `check`."""

    def read(position: int) -> Series:
        table, at = data.source_of(position)
        series = read_series(table, at, missing)
        check_length(series, table, fewest, hint)
        if check is not None:
            check(series)
        return series

    return [
        attempt(partial(read, position), name, skip=skip)
        for position, name in enumerate(data.names)
    ]


def read_columns_apart(data: Data, missing: str, *, skip: bool) -> list[Series | Refusal]:
    """The samples of a test of one series at a time."""
    sideways = (
        isinstance(data, Columns)
        and data.calendar is None
        and len(data.names) > limits.MIN_OBSERVATIONS > data.longest
    )
    hint = " Each series goes in a column, not a row." if sideways else ""
    return read_each(data, missing, skip=skip, hint=hint)


def group_of(
    data: Data, columns: list[Series | Refusal], name: Hashable, subject: str, *, skip: bool
) -> Group:
    """All of a table's columns as one sample."""
    members = {at: each for at, each in enumerate(columns) if isinstance(each, Series)}
    refusals = {at: each for at, each in enumerate(columns) if isinstance(each, Refusal)}
    return Group(name, subject, members, data.names, on_one_calendar(data).ticks, skip, refusals)
