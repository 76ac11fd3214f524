"""The checks that every finding of stationarity gets, whichever test made it.

A rejection can come from interpolated data, or from a random walk hidden under noise. Both checks
cost time, so they are made only when a test has rejected.
"""

from ..._data.problems import Notes
from ..._models.odds import stationarity_odds
from ..._models.smoothness import is_interpolated
from ..._reporting import cautions
from .fit import AnyFit, Fit


def doubts_of_stationarity(fit: AnyFit, trend: str | None) -> Notes:
    """`trend` is that of the alternative, if the odds of stationarity apply to the test."""
    members = [fit.series] if isinstance(fit, Fit) else [*fit.sample.members.values()]
    notes: Notes = ()
    if 2 * sum(is_interpolated(series.values) for series in members) >= len(members):
        notes += (cautions.INTERPOLATED,)
    if trend is not None and isinstance(fit, Fit):
        odds = stationarity_odds(fit.adjusted, trend, fit.period, fit.series.periods)
        notes += cautions.faint_walk(odds)
    return notes
