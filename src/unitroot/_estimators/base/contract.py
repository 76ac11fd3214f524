"""All that the rest of the package may ask of a test, beyond its public methods and attributes.

`AutoDifferencer`, `diagnose`, `sensitivity` and `rejection_rate` call these functions, and a test
that subclasses `HypothesisTest` serves them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeGuard, TypeVar

from ..._data.arranging.series import Series
from ..._data.problems import Notes
from ..._engine.stopping import Stopping
from ..._models.memory import lag_rule
from ..._reporting.question import PANEL, Question
from ..._reporting.result import UnitRootResult
from .fit import Outcome
from .hypothesis import HypothesisTest
from .samples import Refusal, read_columns_apart

PILOT_RESAMPLES = 199  # the first stage of AutoDifferencer's tests

__all__ = [
    "Examined",
    "Refusal",
    "Test",
    "check_level",
    "examine",
    "examine_one",
    "examine_series",
    "for_differences",
    "is_panel_test",
    "is_test",
    "question_of",
    "read_columns_apart",
    "settings_in_words",
    "shows_statistic",
    "takes_each_column",
    "variant",
]

Test: TypeAlias = HypothesisTest[Any, Any]
TestT = TypeVar("TestT", bound=Test)


@dataclass(frozen=True)
class Examined:
    """A result, with the notes that `test` would have warned of."""

    result: UnitRootResult
    notes: Notes
    fit: Any = None  # with its `series`, its `adjusted` values and its `model`, if it was kept


def is_test(candidate: Any) -> TypeGuard[Test]:
    return isinstance(candidate, HypothesisTest)


def takes_each_column(candidate: Any) -> bool:
    """Whether it gives a result for each series, and not one for them all."""
    return is_test(candidate) and not candidate._is_joint


def is_panel_test(candidate: Any) -> bool:
    """Whether it asks if a panel's units have unit roots."""
    return is_test(candidate) and candidate._is_joint and candidate._question() is PANEL


def settings_in_words(test: Test) -> list[str]:
    return test._settings_in_words()


def shows_statistic(test: Test) -> bool:
    return test._shows_statistic


def question_of(test: Test) -> Question:
    return test._question()


def check_level(test: Test, alpha: float) -> None:
    """Refuse a bad level, and warn of one that the test cannot reach."""
    test._check_alpha(alpha)


def variant(test: TestT, **wishes: Any) -> TestT:
    """A checked, unfitted copy, with those of the wishes that are among its parameters."""
    parameters = test._parameters()
    copy = test._unfitted_copy(**{k: v for k, v in wishes.items() if k in parameters})
    copy._validate()
    return copy


def for_differences(test: TestT, *, keep_lags: bool = False) -> TestT:
    """The same test for differences, which have no trend and short memory."""
    own, changes = test._parameters(), dict[str, Any]()
    if own.get("trend") in ("ct", "auto"):
        changes["trend"] = "c"
    if "lags" in own and not keep_lags:
        changes["lags"] = lag_rule(own["lags"], None)
    return variant(test, **changes)


def examine(
    test: Test,
    X: Any,
    alpha: float,
    *,
    skip: bool,
    keep: bool = False,
    stopping: Stopping | None = None,
) -> list[Examined | Refusal]:
    """Fit a checked test to X, which may have been read, and test each sample without a warning."""
    options: dict[str, Any] = {"stopping": stopping} if stopping and test._stops_early() else {}
    return _examined(test._run(X, alpha, skip=skip, keep_distribution=keep, **options)[1])


def examine_series(
    test: Test,
    each: Sequence[Series],
    alpha: float,
    *,
    keep: bool = False,
    stopping: Stopping | None = None,
) -> list[Examined | Refusal]:
    """Test series that have been read already, until each verdict is settled.

    A fixed number of replicates is the most that a series gets, so its p-value may be rough. With
    `keep`, the fits and null distributions are kept. `stopping` replaces the rule of "auto".
    """
    if not each:
        return []
    options: dict[str, Any] = {"skip": True, "keep_fits": keep}
    if stopping is not None:
        options["stopping"] = stopping if test._stops_early() else None
    elif not test._stops_early() and (most := test._n_replicates()) > 2 * PILOT_RESAMPLES:
        options["stopping"] = Stopping((alpha,), most, PILOT_RESAMPLES)
    runner = test._runner(alpha, keep_distribution=keep, **options)
    longest = max(len(series.values) for series in each)
    return _examined(runner.run(each, test._start_bootstrap(), longest))


def _examined(outcomes: list[Outcome]) -> list[Examined | Refusal]:
    found: list[Examined | Refusal] = []
    for outcome in outcomes:
        if outcome.refusal is not None:
            found.append(outcome.refusal)
        elif outcome.results:
            found.append(Examined(outcome.results[0], outcome.notes, outcome.fit))
    return found


def examine_one(test: Test, X: Any, alpha: float) -> Examined:
    found = examine(test, X, alpha, skip=False)
    if len(found) != 1 or isinstance(found[0], Refusal):
        raise ValueError(f"{type(test).__name__} tests one series, and got {len(found)}.")
    return found[0]
