"""All that the rest of the package may ask of a test, beyond its public methods and attributes.

The tools call these functions, and a test that subclasses `HypothesisTest` serves them all. Where
a function takes a *model*, that may also be a pipeline, a search or a wrapper that ends in a test.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias, TypeGuard, TypeVar, cast

from sklearn.base import clone

from ..._data.arranging.series import Series
from ..._data.containers.output import table_of_columns
from ..._data.parameters import is_integer
from ..._data.problems import Note, NoteKind, Notes, describe
from ..._data.rewriting import as_features
from ..._engine.stopping import Stopping
from ..._engine.workers import parallel_map
from ..._models.description.memory import lags_in_force
from ..._reporting.question import PANEL, Question
from ..._reporting.result import UnitRootResult
from .allowed import SHARED
from .composite import (
    UNPAID_SEARCH,
    Opened,
    Wrapper,
    around,
    change_candidates,
    check_searches,
    has_pipeline,
    inner_layer,
    innermost,
    is_search,
    searched_parameters,
    without_search_of,
)
from .fit import Outcome
from .hypothesis import RUN_PARAMETERS, HypothesisTest, presented, too_few_replicates
from .runner import warn_of_outcomes
from .samples import Refusal, read_columns_apart

PILOT_RESAMPLES = 199  # the first stage of AutoDifferencer's tests

__all__ = [
    "SHARED",
    "UNPAID_SEARCH",
    "Examined",
    "Outcome",
    "Refusal",
    "Test",
    "Wrapper",
    "check_level",
    "ends_in_test",
    "examine",
    "examine_each",
    "examine_one",
    "examine_series",
    "for_differences",
    "is_panel_test",
    "is_plain",
    "is_test",
    "last_test",
    "outcomes_of",
    "outcomes_of_fitted",
    "presented",
    "question_of",
    "read_columns_apart",
    "searched_parameters",
    "seeded",
    "settings_in_words",
    "shows_statistic",
    "table_for",
    "takes_each_column",
    "too_few_replicates",
    "variant",
    "warn_of_outcomes",
]

Test: TypeAlias = HypothesisTest[Any, Any]
Model = TypeVar("Model")

_DATES_WERE_DROPPED = Note(
    "The test got a bare array from the steps before it, so its dates are row numbers. Call "
    "set_output(transform='pandas') on the pipeline to keep them.",
    NoteKind.SAID,
    quiet=True,
)


@dataclass(frozen=True)
class Examined:
    """A result, with the notes that `test` would have warned of."""

    result: UnitRootResult
    notes: Notes
    fit: Any = None  # with its `series`, its `adjusted` values and its `model`, if it was kept


def is_test(candidate: Any) -> TypeGuard[Test]:
    return isinstance(candidate, HypothesisTest)


def is_plain(model: Any) -> TypeGuard[Test]:
    """Whether it is a test that takes data just as they are, and so can take many at once."""
    return is_test(model) and not model._has_own_fit()


def ends_in_test(candidate: Any) -> bool:
    return is_test(innermost(candidate))


def last_test(model: Any) -> Test:
    return innermost(model)


def takes_each_column(candidate: Any) -> bool:
    """Whether it is a model that gives a result for each series, and not one for them all."""
    return ends_in_test(candidate) and not last_test(candidate)._is_joint


def is_panel_test(candidate: Any) -> bool:
    """Whether it asks if a panel's units have unit roots."""
    return is_test(candidate) and candidate._is_joint and candidate._question() is PANEL


def settings_in_words(test: Test) -> list[str]:
    return test._settings_in_words()


def shows_statistic(test: Test) -> bool:
    return test._shows_statistic


def question_of(model: Any) -> Question:
    return last_test(model)._question()


def check_level(model: Any, alpha: float) -> None:
    """Refuse a bad level, and warn of one that the test cannot reach."""
    last_test(model)._check_alpha(alpha)


def variant(model: Model, **wishes: Any) -> Model:
    """A checked copy, whose test has those of the wishes that are among its parameters.

    So has any test that a search may put in its place. A `Wrapper` takes only the wishes on how to
    run, since its `n_resamples` counts something else.
    """
    if is_test(model):
        parameters = model._parameters()
        test = model._unfitted_copy(**{k: v for k, v in wishes.items() if k in parameters})
        test._validate()
        return test
    layer = around(model, variant(inner_layer(model), **wishes))
    if isinstance(layer, Wrapper):
        layer.set_params(**{k: v for k, v in wishes.items() if k in RUN_PARAMETERS})
    elif is_search(layer):
        change_candidates(layer, partial(_rival_of, model, wishes))
    return layer


def _rival_of(search: Any, wishes: dict[str, Any], candidate: Any) -> Any:
    if not is_test(candidate):
        return candidate
    if question_of(candidate).wording.retained != question_of(search).wording.retained:
        raise ValueError(
            f"The search may put {type(candidate).__name__} in place of a test of another null "
            "hypothesis. Search only among tests of one."
        )
    return variant(candidate, **wishes)


def seeded(model: Model, seed: int) -> Model:
    """A checked copy in which each layer has an integer seed: its own, or else this one."""
    own = last_test(model).random_state
    copy = variant(model, random_state=own if is_integer(own) else seed)
    old, new = model, copy
    while new is not None:
        if isinstance(old, Wrapper) and is_integer(own := old.get_params()["random_state"]):
            cast(Wrapper, new).set_params(random_state=own)
        old, new = inner_layer(old), inner_layer(new)
    return copy


def for_differences(model: Model, *, keep_lags: bool = False) -> Model:
    """The same test for differences, which have no trend and short memory."""
    own, changes = last_test(model)._parameters(), dict[str, Any]()
    if own.get("trend") in ("ct", "auto"):
        changes["trend"] = "c"
    if "lags" in own and not keep_lags:
        changes["lags"] = lags_in_force(own["lags"], None)
    return variant(without_search_of(model, "trend"), **changes)


def outcomes_of_fitted(
    model: Any, alpha: float, *, keep: bool = False, **changes: Any
) -> tuple[list[Outcome], bool]:
    """Test the data that a model was fitted to, with any `changes` of how its test draws.

    Returns the outcomes, and whether they are one result and not a set. Nothing is warned of yet.
    """
    opened = Opened.of(model)
    test, notes, names = opened.last, opened.notes_on_searches(), opened.names()
    if isinstance(test, Wrapper):
        outcomes, is_one = test._test_fitted(alpha)
        return [each.with_notes(notes) for each in outcomes], is_one
    test._check_fitted()
    test = (test._with_names(names) if names else test)._fitted_copy(**changes)
    data, outcomes = test._run(None, alpha, **test._checked_options(alpha, keep=keep))
    has_dates = any(r.break_dates or r.path is not None for each in outcomes for r in each.results)
    if names and has_dates and data.labels is None:
        notes += (_DATES_WERE_DROPPED,)
    return [each.with_notes(notes) for each in outcomes], test._is_joint or data.flat


def outcomes_of(
    model: Any, X: Any, alpha: float, *, keep: bool = False
) -> tuple[list[Outcome], bool]:
    """As `outcomes_of_fitted`, for a copy of the model that is first fitted to X."""
    table, is_flat = table_for(model, X)
    outcomes, is_one = outcomes_of_fitted(clone(model).fit(table), alpha, keep=keep)
    return outcomes, is_one or (is_flat and len(outcomes) == 1)


def table_for(model: Any, X: Any) -> tuple[Any, bool]:
    """X as the model can be fitted to it, and whether it was one series that is now a table."""
    return (X, False) if is_plain(model) else as_features(X, has_transformers=has_pipeline(model))


def examine(
    model: Any,
    X: Any,
    alpha: float,
    *,
    skip: bool,
    keep: bool = False,
    stopping: Stopping | None = None,
) -> list[Examined | Refusal]:
    """Fit a checked model to X, and test each sample without a warning.

    A test itself takes data that have been read too, and may `skip` and have another `stopping`.
    """
    if not is_test(model):
        return _examined(outcomes_of(model, X, alpha, keep=keep)[0])
    options: dict[str, Any] = {"stopping": stopping} if stopping and model._stops_early() else {}
    return _examined(model._run(X, alpha, skip=skip, keep_distribution=keep, **options)[1])


def examine_one(model: Any, X: Any, alpha: float) -> Examined:
    found = examine(model, X, alpha, skip=False)
    if len(found) != 1 or isinstance(found[0], Refusal):
        raise ValueError(f"{type(model).__name__} tests one series, and got {len(found)}.")
    return found[0]


def examine_each(
    model: Any, tables: Sequence[tuple[Hashable, Any]], alpha: float
) -> list[Examined | Refusal]:
    """Fit the whole model to each named table by itself, so that none sees another's data."""
    check_searches(model)  # or a fault of the model would pass for one of each table
    test, work = last_test(model), partial(_examine_named, variant(model, verbose=False), alpha)
    options: dict[str, Any] = {"unit": "series", "prefer": "processes"}
    return list(parallel_map(work, tables, n_jobs=test.n_jobs, verbose=test.verbose, **options))


def _examine_named(model: Any, alpha: float, named: tuple[Hashable, Any]) -> Examined | Refusal:
    name, table = named
    try:
        found = examine_one(variant(model), table, alpha)
    except ValueError as error:
        return Refusal(name, describe(name), f"cannot be tested. {error}")
    return replace(found, result=replace(found.result, name=name))


def examine_series(
    model: Any,
    each: Sequence[Series],
    alpha: float,
    *,
    keep: bool = False,
    keep_fits: bool = False,
    stopping: Stopping | None = None,
) -> list[Examined | Refusal]:
    """Test series that have been read already, until each verdict is settled.

    A fixed number of replicates is the most that a series gets, so its p-value may be rough. With
    `keep`, the fits and null distributions are kept. `stopping` replaces the rule of "auto", and a
    fixed number is then drawn in full.
    """
    if not each:
        return []
    if not is_plain(model):
        return examine_each(model, [(own.name, _table_of(own)) for own in each], alpha)
    options: dict[str, Any] = {"skip": True, "keep_fits": keep or keep_fits}
    if stopping is not None:
        options["stopping"] = stopping if model._stops_early() else None
    elif not model._stops_early() and (most := model._n_replicates()) > 2 * PILOT_RESAMPLES:
        options["stopping"] = Stopping((alpha,), most, PILOT_RESAMPLES)
    runner = model._runner(alpha, keep_distribution=keep, **options)
    longest = max(len(series.values) for series in each)
    return _examined(runner.run(each, model._start_bootstrap(), longest))


def _table_of(series: Series) -> Any:
    dates = None if series.dates is None else series.dates.times[series.rows]
    return table_of_columns([str(series.name)], series.values[:, None], dates)


def _examined(outcomes: list[Outcome]) -> list[Examined | Refusal]:
    return [each.refusal or Examined(each.results[0], each.notes, each.fit) for each in outcomes]
