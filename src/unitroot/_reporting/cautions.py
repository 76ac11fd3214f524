"""The known limits of the tests, where the data reveal them. Each check returns its warning.

A check returns one `Note`, or none. Most are asked only after a rejection, since it is a false
rejection that they could explain. Each text names the cause and a remedy.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import bdtr

from .._core.replicates.statistic import LagRule
from .._core.types import Floats, Integers
from .._data.arranging.series import Series
from .._data.problems import Note, NoteKind, Notes, list_names
from .._engine.inference import Evidence
from .._models.cointegration.system import System
from .._models.description.detrending import typical_difference, working_scaling
from .._models.description.memory import LOCAL_TO_UNITY, Memory
from .._models.description.odds import Odds, stationarity_odds
from .._models.description.persistence import LARGE_TRANSITORY_SHARE, MemoryFit
from .._models.description.preparation import WHAT_WAS_DONE
from .._models.description.seasons import unadjusted_season
from .._models.description.volatility import is_heteroskedastic
from .._models.null.drift import has_changing_growth
from .._models.null.null_model import evident_drift
from .._models.regression.autoregression import Autoregression
from .._models.regression.lags import LagChoice

OBSERVATIONS_PER_HYBRID_LAG = 50
HARMLESS_LAGS = 2  # needless ones that cost little power
SMOOTH_DIFFERENCES = 0.5  # their first autocorrelation
PLAIN_DRIFT = 10.0  # a squared t ratio, large since any of several series may reach it

INTERPOLATED = Note(
    "The data look interpolated: their first differences come in runs of equal values. The test "
    "then rejects a true unit root too often. Keep only the dates that were really observed.",
    NoteKind.INTERPOLATED,
)


def far_start(values: Floats, trend: str) -> Notes:
    if trend != "n" or abs(values[0]) <= 10 * typical_difference(values):
        return ()
    text = (
        "trend='n' assumes a series that starts near zero, and this one starts far from it. "
        "Use trend='c' unless zero is its true mean."
    )
    return (Note(text, NoteKind.FAR_START),)


def prepared_data(n_terms: int, changes: dict[str, Any] | None) -> Note:
    """For data that have lost more terms than the test has. `changes` give it those terms."""
    cause = f"The data have been {WHAT_WAS_DONE[n_terms]}, which makes a random walk look"
    if changes is None:
        text = (
            f"{cause} more stationary, and this p-value does not allow for that. Test the "
            "original data, with the trend that they need."
        )
        return Note(text, NoteKind.PREPARED)
    settings = ", ".join(f"{name}={value!r}" for name, value in changes.items())
    text = (
        f"{cause} more stationary. So this is the test with {settings}, which allows for that; "
        "test(as_given=True) keeps the settings as they were given."
    )
    return Note(text, NoteKind.PREPARED, quiet=True)


def unmodelled_drift(members: Iterable[Series], trend: str) -> Notes:
    """For Johansen's tests, which take a drift that `trend` lacks for one more relation."""
    if trend in ("drift", "ct"):
        return ()
    scaled = {each.name: working_scaling(each.values, "c").apply(each.values) for each in members}
    names = [name for name, own in scaled.items() if evident_drift(np.diff(own), PLAIN_DRIFT)]
    text = (
        f"trend={trend!r} allows no drift, but there is a plain one in {list_names(names)}, which "
        "can pass for a relation. Use trend='ct' or 'drift'."
    )
    return (Note(text, NoteKind.DRIFT),) if names else ()


def changing_growth(levels: Sequence[Floats], dates: Sequence[Integers], rival: str) -> Notes:
    """For a test whose replicates have no path of the drift. `rival` is not misled by one."""
    if not has_changing_growth([np.diff(own) for own in levels], [own[1:] for own in dates]):
        return ()
    text = (
        "The rate of growth changes over the sample, and this test can take a random walk that "
        f"slows down for one that is pulled back. Confirm the rejection with {rival}."
    )
    return (Note(text, NoteKind.DRIFT),)


def biased_adjustment(system: System) -> Notes:
    diffs = np.diff(system.levels - system.fixed_terms.effect_on(system.levels))
    if not (
        system.allows_growth
        and any(has_changing_growth([row], [system.ticks[1:]]) for row in diffs)
    ):
        return ()
    text = (
        "The rate of growth changes over the sample, which biases the speeds of adjustment, and "
        "their intervals can then miss. Confirm them on a stretch in which growth is steady."
    )
    return (Note(text, NoteKind.DRIFT, quiet=True),)


def persistent_growth(units: Sequence[Floats]) -> Notes:
    """For a panel whose differences are too near a unit root for its length to show how near."""
    correlations = []
    for values in units:
        diffs = np.diff(values) - (values[-1] - values[0]) / (len(values) - 1)
        diffs /= np.abs(diffs).max() or 1.0
        correlations.append(diffs[1:] @ diffs[:-1] / (diffs @ diffs or 1.0))
    length = np.median([len(values) for values in units])
    if np.median(correlations) < max(SMOOTH_DIFFERENCES, 1 - 2 * LOCAL_TO_UNITY / length):
        return ()
    text = (
        "The first differences are very persistent for so short a panel, as those of population or "
        "prices can be. The series may be I(2), and the test then rejects far too often. Check "
        "that their differences are stationary, or test those instead."
    )
    return (Note(text, NoteKind.AUTOCORRELATION),)


def heteroskedastic_rank_test(levels: Floats) -> Notes:
    """For an unweighted rank test that found nothing. `levels` has one series in each row."""
    if 2 * sum(map(is_heteroskedastic, levels)) < len(levels):
        return ()
    text = (
        "The series are heteroskedastic, so their wildest stretch decides this statistic and can "
        "hide a relation. statistic='weighted-trace' usually has more power then."
    )
    return (Note(text, NoteKind.HETEROSKEDASTICITY, quiet=True),)


def stationary_alone(names: Sequence[Hashable]) -> Notes:
    verb = "looks" if len(names) == 1 else "look"
    text = (
        f"Series {list_names(names)} {verb} stationary alone, and such a "
        'series "cointegrates" with any other: each accounts for one relation. Check with '
        "diagnose, and leave it out."
    )
    return (Note(text, NoteKind.STATIONARY_MEMBER),) if names else ()


def function_of_others(arguments: dict[Hashable, list[Hashable]]) -> Notes:
    return tuple(
        Note(
            f"Series {name!r} is a function of {list_names(others)}, as a square or a product is. "
            "A model of all the series takes it for a random walk of its own, so neither its "
            "p-values nor its intervals hold. EngleGranger's test allows for such a regressor.",
            NoteKind.FUNCTION,
        )
        for name, others in arguments.items()
    )


def exog_moves_a_level(names: Sequence[Hashable]) -> Notes:
    text = (
        f"The lag of {list_names(names)} matters too, as when a column of exog moves a level for "
        "one date: the weather does, and a dummy for an outlier. Its return then passes for a "
        "relation. Add each such column's lag to X and to exog."
    )
    return (Note(text, NoteKind.EXOGENOUS),) if names else ()


def season_in_unit(series: Series) -> Notes:
    return unadjusted_season(series, "Use seasonally adjusted series.")


def collapsed(evidence: Evidence) -> Notes:
    if evidence.statistic != 0 or np.mean(np.equal(evidence.reference, 0)) < 0.1:
        return ()
    text = (
        "So many first differences are equal that the LAD coefficient and its replicates are "
        "exactly zero, and the test has no power. Use HybridADF for rounded or rarely changing "
        "data."
    )
    return (Note(text, NoteKind.COLLAPSED),)


@lru_cache(maxsize=1024)
def _is_lopsided(fewer: int, total: int) -> bool:
    return bool(2 * bdtr(fewer, total, 0.5) < 0.01)


def asymmetric(errors: Floats) -> Notes:
    rising, falling = np.count_nonzero(errors > 0), np.count_nonzero(errors < 0)
    if not _is_lopsided(min(rising, falling), rising + falling):
        return ()
    text = (
        "The innovations are not centred on zero (a sign test rejects at 1%): they are skewed or "
        "drifting, and this test needs them symmetric. Use HybridLAD, with trend='ct' for a drift."
    )
    return (Note(text, NoteKind.ASYMMETRY),)


def moving_average_root(*models: Autoregression) -> Notes:
    """Warn of a moving-average root near one, if at least half of the models show it."""
    if 2 * sum(model.phi > -0.5 and model.psi.sum() < -1 for model in models) < len(models):
        return ()
    text = (
        "The first differences seem to have a moving-average root near one. There this test "
        "rejects a true unit root too often; confirm the rejection with BootstrapADF."
    )
    return (Note(text, NoteKind.MOVING_AVERAGE),)


def rival_walks(odds: Odds) -> str:
    return f"a random walk under noise{', or a seasonal one,' if odds.has_seasonal_rivals else ''}"


def faint_walk(odds: Odds) -> Notes:
    if not odds.are_doubtful:
        return ()
    text = (
        f"{rival_walks(odds).capitalize()} fits about as well as a stationary series, and is often "
        "rejected by mistake. Only a longer series can tell them apart; for forecasts, exponential "
        "smoothing suits both."
    )
    return (Note(text, NoteKind.FAINT_WALK),)


def faint_walks_in_panel(units: Sequence[Autoregression]) -> Notes:
    """The same warning, from the odds of all units together, as if they were independent."""
    each = [stationarity_odds(unit.levels, unit.trend, None) for unit in units]
    by_trend = {trend: sum(odds.by_trend[trend] for odds in each) for trend in each[0].by_trend}
    against_faint = sum(odds.against_faint_walks for odds in each)
    return faint_walk(replace(each[0], by_trend=by_trend, against_faint_walks=against_faint))


def shortened_half_life(values: Floats, trend: str, period: int | None, longest: float) -> Notes:
    """Warn if a shock's persistent part outlasts the `longest` half-life of its whole response."""
    found = MemoryFit(values, period).persistence("ct" if trend == "ct" else "c", 0.95)
    share, (estimate, low, _) = found.model.transitory_share, found.half_life
    if share < LARGE_TRANSITORY_SHARE or low <= longest:
        return ()
    lasts = "may be permanent" if math.isinf(estimate) else f"has a half-life of {estimate:.3g}"
    text = (
        f"About {share:.0%} of a shock goes at once, as noise does, which shortens this half-life; "
        f"the rest {lasts}. For that part use diagnose(y).half_life."
    )
    return (Note(text, NoteKind.TRANSITORY),)


def needless_lags(memory: Memory, lags: int) -> Notes:
    """For a test that kept the unit root: its lags may be all that hides a short memory."""
    if lags <= HARMLESS_LAGS or not memory.is_short():
        return ()
    levels = working_scaling(memory.values, memory.trend).apply(memory.values)
    if lags <= LagChoice(LagRule.BIC, lags).order(levels, memory.trend) + 1:
        return ()
    text = (
        f"There are {lags} lags of a series whose memory is plainly short, which costs the test "
        "its power. Use lags='bic'."
    )
    return (Note(text, NoteKind.MANY_CHOSEN_LAGS),)


def needless_lags_in_panel(units: Sequence[Autoregression]) -> Notes:
    """The same warning, if it holds for at least half of the units."""
    count = sum(bool(needless_lags(Memory(unit.levels, unit.trend), unit.lags)) for unit in units)
    text = (
        f"The test has many lags of {count} units whose memory is plainly short, which costs it "
        "its power. Use lags='bic'."
    )
    return (Note(text, NoteKind.MANY_CHOSEN_LAGS),) if 2 * count >= len(units) else ()


def needless_terms(memory: Memory, what: str, alpha: float) -> Notes:
    """For a test that allows for `what`, and kept the unit root of a plainly stationary series."""
    if not (memory.is_short() and memory.odds.favour_a_constant_mean(alpha)):
        return ()
    text = (
        f"Allowing for {what} costs this test much of its power, and the series looks stationary "
        "without one. Check with diagnose."
    )
    return (Note(text, NoteKind.CONSERVATIVE, quiet=True),)


def lags_of_rank_test(lags: int, needed: int) -> Notes:
    """For a rank test whose lags the user has set, beside those that the data need."""
    if lags < needed:
        text = (
            f"The data need {needed} lagged difference(s), and the model has {lags}. What is left "
            "of their autocorrelation can pass for a relation. Use lags='bic', without max_lags."
        )
        return (Note(text, NoteKind.AUTOCORRELATION),)
    text = (
        f"The model has {lags} lagged difference(s) where the data need {needed}, and needless "
        "ones cost the test much of its power. Use lags='bic'."
    )
    return (Note(text, NoteKind.MANY_FIXED_LAGS, quiet=True),) if lags > needed else ()


def terms_of_relation(trend: str, n_breaks: int) -> Notes:
    """For a test that found no relation: the deterministic terms that may be why."""
    texts = []
    if trend == "n":
        texts.append(
            "trend='n' gives the relation no constant, and so hides any whose mean is not zero. "
            "Use trend='c' unless theory rules one out."
        )
    if n_breaks > 1:
        texts.append(
            f"Each of the {n_breaks} breaks gives the relation one more level to fit, which costs "
            "the test power. Keep only those that history calls for."
        )
    return tuple(Note(text, NoteKind.CONSERVATIVE, quiet=True) for text in texts)


def hidden_growth(lags: int, period: int | None) -> Notes:
    """For a test against explosive growth that found none."""
    if not (lags or period):
        return ()
    cause, remedy = ("Lags", "lags=0") if not period else ("Seasonal means", "period=None")
    text = (
        f"{cause} take up much of any explosive growth, so with them this test has little power. "
        f"BubbleADF with {remedy} finds more, if the series does not need them."
    )
    return (Note(text, NoteKind.CONSERVATIVE, quiet=True),)


def _many_lags(models: Sequence[Autoregression], lags: Sequence[int | str]) -> Notes:
    """The hybrid bootstrap leaves out the error in 1 - sum(psi), which grows with the lags."""
    long = [
        (model, asked)
        for model, asked in zip(models, lags, strict=True)
        if model.lags >= max(3, len(model.levels) / OBSERVATIONS_PER_HYBRID_LAG)
    ]
    if 2 * sum(not isinstance(asked, str) for _, asked in long) >= len(models):
        text = (
            "With this many fixed lags for its length, this test rejects a true unit root too "
            "often. Let lags='maic' choose, or confirm the rejection with BootstrapADF."
        )
        return (Note(text, NoteKind.MANY_FIXED_LAGS),)
    if 2 * sum(is_heteroskedastic(model.levels) for model, _ in long) >= len(models):
        text = (
            "The series is heteroskedastic, which can mislead the lag rule into this many lags. "
            "The test then rejects a true unit root too often; confirm it with fewer lags."
        )
        return (Note(text, NoteKind.MANY_CHOSEN_LAGS),)
    return ()


def hybrid_doubts(
    models: Sequence[Autoregression], lags: Sequence[int | str], evidence: Evidence
) -> Notes:
    """The doubts about a rejection by a hybrid bootstrap. `lags` are those that were asked for."""
    if not any(model.lags for model in models):
        return ()
    doubts, replicates = moving_average_root(*models), np.asarray(evidence.reference)
    # Too many lags can turn a near miss into a rejection, but not into an overwhelming one.
    if not doubts and evidence.tail == "left" and (replicates <= evidence.statistic).mean() > 0.005:
        return _many_lags(models, lags)
    return doubts


def heteroskedasticity(levels: Floats) -> Notes:
    if not is_heteroskedastic(levels):
        return ()
    text = (
        "The series is heteroskedastic, and this bootstrap assumes constant volatility, "
        "so it may reject a true unit root far too often. Confirm it with HybridADF."
    )
    return (Note(text, NoteKind.HETEROSKEDASTICITY),)


def is_panel_heteroskedastic(diffs: Sequence[Floats], dates: Sequence[Integers]) -> bool:
    """Whether a panel's differences are far larger in one third of its dates than in another."""
    sizes = np.concatenate([np.abs(own) / np.abs(own).mean() for own in diffs])
    when = np.concatenate([own[1:] for own in dates])
    thirds = 3 * (when - when.min()) // (np.ptp(when) + 1)
    means = np.array([sizes[thirds == third].mean() for third in np.unique(thirds)])
    return bool(means.max() > 1.7 * means.min())
