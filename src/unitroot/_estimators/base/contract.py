"""All that the rest of the package may ask of a test.

`AutoDifferencer`, `diagnose`, `sensitivity` and `rejection_rate` call these functions and the
public methods, and nothing else. A test that subclasses `HypothesisTest` serves them all.
"""

from typing import Any, TypeVar

from ..._data.problems import describe
from ..._reporting.question import Question
from .columnwise import ColumnwiseTest
from .fit import Outcome
from .hypothesis import HypothesisTest

TestT = TypeVar("TestT", bound=HypothesisTest)


def is_test(candidate: Any) -> bool:
    return isinstance(candidate, HypothesisTest)


def takes_each_column(candidate: Any) -> bool:
    """Whether it gives a result for each series, and not one for them all."""
    return isinstance(candidate, ColumnwiseTest)


def question_of(test: HypothesisTest) -> Question:
    return test._question()


def check_level(test: HypothesisTest, alpha: float) -> None:
    """Refuse a bad level, and warn of one that the test cannot reach."""
    test._check_alpha(alpha)


def variant(test: TestT, **wishes: Any) -> TestT:
    """A checked, unfitted copy, with those of the wishes that are among its parameters."""
    parameters = test._parameters()
    return test._bare(**{name: value for name, value in wishes.items() if name in parameters})


def examine(
    test: HypothesisTest,
    X: Any,
    alpha: float,
    *,
    skip: bool,
    keep: bool = False,
    verdict_only: bool = False,
) -> list[Outcome]:
    """Fit and test X, which may be `Columns`. Notes and reasons come back as data, unwarned.

    With `verdict_only` a bootstrap may stop early, so its p-value is rough far from `alpha`.
    """
    return test._examine(X, alpha, skip, keep, verdict_only)


def examine_one(test: HypothesisTest, X: Any, alpha: float) -> Outcome:
    outcomes = examine(test, X, alpha, skip=False)
    if len(outcomes) != 1:
        raise ValueError(f"{type(test).__name__} tests one series, and got {len(outcomes)}.")
    return outcomes[0]


def explain(outcome: Outcome) -> str:
    return f"{describe(outcome.name)} {outcome.reason}"
