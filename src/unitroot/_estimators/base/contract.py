"""All that the rest of the package may ask of a test, beyond its public methods and attributes.

`AutoDifferencer`, `diagnose`, `sensitivity` and `rejection_rate` call these functions, and a test
that subclasses `HypothesisTest` serves them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeGuard, TypeVar

from ..._core.types import Floats
from ..._data.problems import Notes
from ..._data.series import Series
from ..._reporting.question import Question
from ..._reporting.result import UnitRootResult
from .fit import Fit, Outcome
from .hypothesis import HypothesisTest
from .samples import Refusal

__all__ = [
    "Examined",
    "Refusal",
    "Test",
    "check_level",
    "examine",
    "examine_one",
    "examine_series",
    "is_test",
    "question_of",
    "takes_each_column",
    "tested_series",
    "variant",
]

Test: TypeAlias = HypothesisTest[Any, Any]
TestT = TypeVar("TestT", bound=Test)


@dataclass(frozen=True)
class Examined:
    """A result, with the notes that `test` would have warned of."""

    result: UnitRootResult
    notes: Notes


def is_test(candidate: Any) -> TypeGuard[Test]:
    return isinstance(candidate, HypothesisTest)


def takes_each_column(candidate: Any) -> bool:
    """Whether it gives a result for each series, and not one for them all."""
    return is_test(candidate) and not candidate._is_joint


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


def examine(
    test: Test, X: Any, alpha: float, *, skip: bool, keep: bool = False, stop_early: bool = False
) -> list[Examined | Refusal]:
    """Fit a checked test to X, which may have been read, and test each sample without a warning.

    With `stop_early` a bootstrap ends once its verdict is settled, so its p-value may be rough.
    """
    builder = test._builder(alpha, keep_distribution=keep)
    return _examined(test._run(X, builder, skip=skip, stop_early=stop_early)[1])


def examine_series(test: Test, each: Sequence[Series], alpha: float) -> list[Examined | Refusal]:
    """Test series that have been read already, until each verdict is settled. None is kept."""
    builder = test._builder(alpha, keep_distribution=False)
    runner = test._runner(builder=builder, skip=True, stop_early=True, keep_fits=False)
    longest = max((len(series.values) for series in each), default=0)
    return (
        _examined(runner.run(each, test._start_bootstrap(), test.n_jobs, longest)) if each else []
    )


def _examined(outcomes: list[Outcome]) -> list[Examined | Refusal]:
    found: list[Examined | Refusal] = []
    for outcome in outcomes:
        if outcome.refusal is not None:
            found.append(outcome.refusal)
        elif outcome.result is not None:
            found.append(Examined(outcome.result, outcome.notes))
    return found


def examine_one(test: Test, X: Any, alpha: float) -> Examined:
    found = examine(test, X, alpha, skip=False)
    if len(found) != 1 or isinstance(found[0], Refusal):
        raise ValueError(f"{type(test).__name__} tests one series, and got {len(found)}.")
    return found[0]


def tested_series(test: Test) -> tuple[Series, Floats]:
    """The one series that a test was fitted to, and its values less any season."""
    fit: Fit[Any] = test._select()
    return fit.series, fit.adjusted
