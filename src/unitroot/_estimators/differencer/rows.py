"""Differencing new rows, and summing them up again, from the past that the training data give.

The new rows are first placed on one timeline with the training rows. A row whose past is unknown
gets `fill_value` when differenced. It cannot be summed up at all, since a wrong level would spoil
every later one.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..._constants import tolerances
from ..._core.types import Floats
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data, laid_out_alike, matched
from ..._data.backtests import CUTOFF
from ..._data.calendars.dates import Dates
from ..._data.placing.absences import first_absent_date
from ..._data.placing.alignment import Record, align, first_without_past, subject
from ..._data.placing.cutoffs import first_after_hole, known_at
from ..._data.placing.holidays import Skip
from ..._data.placing.matching import agree, rounding_of
from ..._data.placing.misplacement import warn_of_in_sample_rows, warn_of_strange_rows
from ..._data.problems import describe, list_names, warn
from ..._data.reading import columns_without_role
from .bounds import Forecasts, warn_of_bounds
from .differences import Differencing

IF_CLOSED = (
    "If there was none, name the holidays with unitroot.dated(X, holidays=...), or set "
    "missing='drop' to accept any hole."
)

Plans = list[Differencing]
Work = Callable[[Columns, Columns, Plans], tuple[Record, Floats]]


def _by_table(training: Data, new: Data, plans: Plans, work: Work) -> Floats:
    """Do the work on the two tables, or on each series by itself, and lay it out as the new one."""
    if isinstance(training, Columns) and isinstance(new, Columns):
        record, values = work(training, new, plans)
        return record.new.as_given(values)
    training, new = laid_out_alike(training, new)
    pairs = matched(training, new)
    return new.as_given([work(past, rows, [plans[at]])[1][:, 0] for at, past, rows in pairs])


def _differences(record: Record, plans: Plans, fill_value: float, missing: str) -> Floats:
    differences = np.empty(record.new.values.shape)
    for position, plan in enumerate(plans):
        values = record.column(position)
        found = np.full(len(values), np.nan)
        for rows in record.stretches(position, values, missing):
            stretch = plan.apply(values[rows], record.ticks[rows])
            found[rows] = np.where(np.isnan(stretch), fill_value, stretch)
        differences[:, position] = record.of_new(found, position)
    return differences


def _differenced(plans: Plans) -> list[int]:
    return [position for position, plan in enumerate(plans) if plan.n_lost]


def difference(
    training: Data, new: Data, plans: Plans, fill_value: float, missing: str, *, warns: bool = True
) -> Floats:
    """The differences of the new rows, in the caller's layout."""
    records = []

    def work(past: Columns, rows: Columns, own: Plans) -> tuple[Record, Floats]:
        record = align(past, rows, missing)
        if warns and _differenced(own):
            records.append(record)
        return record, _differences(record, own, fill_value, missing)

    differences = _by_table(training, new, plans, work)
    if records and records[0].training is training:  # separate series would each warn
        warn_of_strange_rows(records[0], _differenced(plans))
    if (place := first_without_past(records)) is not None:
        warn(
            f"No past is known for {place} of X, so it gets fill_value. Include the rows before "
            "it, and drop them from the output; or pass them to update first."
        )
    if missing != "drop" and (absent := first_absent_date(records)) is not None:
        warn(
            f"No row is known for {absent}, and the training data show no holiday there. The "
            "difference is taken across it, and may span more than one step. If there was a row, "
            f"pass it to update first. {IF_CLOSED}"
        )
    return differences


def undo(
    training: Data,
    new: Data,
    plans: Plans,
    fill_value: float,
    missing: str,
    cutoffs: Sequence[Dates] = (),
) -> Floats:
    """The levels that the new differences sum up to, in the caller's layout.

    In a backtest each new series is one window, and `cutoffs` has the date that each goes on from.
    """
    each_cutoff = iter(cutoffs)  # the series are worked on in their own order
    is_lone = len({each.instants.tobytes() for each in cutoffs}) == 1
    empty: list[object] = []
    doubtful: list[str] = []
    sparser: list[object] = []
    forecasts: Forecasts = []
    is_summed: list[bool] = []

    def work(whole: Columns, rows: Columns, own: Plans) -> tuple[Record, Floats]:
        cutoff, past = next(each_cutoff, None), whole
        lost = [at for at in _differenced(own) if np.isnan(whole.values[:, at]).all()]
        empty.extend(whole.names[at] for at in lost if not np.isnan(rows.values[:, at]).all())
        if cutoff is not None and _differenced(own) and not lost:
            try:
                past = known_at(whole, cutoff)
            except ValueError:
                if not is_lone:  # a lone window is placed by its own dates, as any forecasts are
                    raise
        known = _differences(Record.of(past), own, fill_value, "drop")
        record = align(past, rows, missing, known, np.array([plan.n_lost for plan in own]))
        if past is not whole and missing != "drop":
            _refuse_hole_in_window(record, whole)
        forecasts.extend(
            (rows.values[:, at], known[plan.n_lost :, at]) for at, plan in enumerate(own)
        )
        is_summed.extend(plan.n_lost > 0 for plan in own)
        if past is training:
            warn_of_in_sample_rows(record, known, _differenced(own))
        if _differenced(own) and missing != "drop":
            doubtful.extend(_doubtful_holidays(record))
            sparser.extend(past.names if record.outpaces_training() else ())
        each = (_sum_up(record, at, plan, known[:, at], missing) for at, plan in enumerate(own))
        return record, np.column_stack(list(each))

    levels = _by_table(training, new, plans, work)
    if empty:
        warn(
            f"No level is known for {subject(list(dict.fromkeys(empty)))}, so its differences "
            "cannot be summed up, and come back as NaN. Pass its first values to update."
        )
    if doubtful:
        warn(
            f"X passes over a day just before {doubtful[0]}, and it is taken for a holiday, though "
            "the training data show none on that day of the year. If the horizon has holes, these "
            "levels are wrong: forecast every date. missing='drop' accepts any hole."
        )
    if sparser:
        warn(
            f"The training dates are irregular, and for {subject(sparser)} those of X lie much "
            "farther apart. Each row is summed as one step, so if the horizon has holes these "
            "levels are wrong: forecast every step. missing='drop' accepts any hole."
        )
    if _differenced(plans):
        warn_of_bounds(training, new, forecasts, is_summed)
        _warn_of_unsummed(training, new)
    return levels


def _warn_of_unsummed(training: Data, new: Data) -> None:
    summed = new.names if isinstance(new, Columns) else new.value_names
    known = (*(training.labels or ()), CUTOFF)
    if left := [name for name in columns_without_role(new) if name not in known]:
        warn(
            f"Only {list_names(summed)} was summed up, and {list_names(left)} left as given. If "
            "they are forecast differences, all from one origin, pass "
            f"unitroot.dated(X, values={[*summed, *left]!r}). In a backtest, give each window's "
            f"origin in a column named {CUTOFF!r}."
        )


def _refuse_hole_in_window(record: Record, whole: Columns) -> None:
    if (row := first_after_hole(record, whole)) is not None:
        raise ValueError(
            f"{describe(whole.names[0])} has a hole in its window just before "
            f"{record.new.place(row)} of X, so its differences cannot be summed up. Include every "
            "date since the cutoff."
        )


def _doubtful_holidays(record: Record) -> list[str]:
    """The new rows that follow a day which may be a holiday. A hole that is none is refused."""
    doubtful = []
    for row, skip in record.skips():
        if skip is Skip.MISSING:
            raise ValueError(
                _no_level(record, 0, row) + " If that is a holiday, set missing='drop'."
            )
        if skip is Skip.DOUBTFUL:
            doubtful.append(record.new.place(row))
    return doubtful


def _no_level(record: Record, position: int, row: int) -> str:
    return (
        f"{describe(record.training.names[position])} has no known level just before "
        f"{record.new.place(row)} of X, so its differences cannot be summed up. Include every row "
        "since the training data, with no holes in the horizon, or fit on data that reach this "
        "far. update takes in later levels."
    )


def _sum_up(
    record: Record, position: int, plan: Differencing, known: Floats, missing: str
) -> Floats:
    stretches = record.stretches(position, record.column(position), missing)
    new, at = record.new.values[:, position], record.new_rows[:, position]
    if not plan.n_lost:
        return new
    levels = record.spread(record.training.values[:, position])
    if np.isnan(levels).all():
        return np.full(len(new), np.nan)
    differences = np.full(len(levels), np.nan)
    differences[at] = new
    # Until they part from the training data's own differences, the levels are known exactly.
    parted = ~agree(differences, record.spread(known), rounding_of(known, tolerances.TIE))
    given = ~np.isnan(differences)
    given &= np.logical_or.accumulate(given & (parted | np.isnan(levels)))
    for rows in stretches:
        levels[rows] = plan.undo(differences[rows], given[rows], levels[rows], record.ticks[rows])
    adrift = np.flatnonzero(np.isnan(levels[at]) & ~np.isnan(new))
    if adrift.size:
        raise ValueError(_no_level(record, position, adrift[0]))
    lost = np.isnan(new) & ~np.isnan(record.spread(known)[at])
    lost[: plan.n_lost] &= at[: plan.n_lost] >= plan.n_lost
    return np.where(lost, np.nan, levels[at])
