"""Pipelines and searches that end in a test, as models that can stand wherever a test does.

Such a model is a chain of layers around one test: a pipeline's last step, a search's estimator, or
the estimator of a `Wrapper`. Its settings are that test's, and it is run by fitting the whole.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import Pipeline

from ..._constants import tolerances
from ..._data.problems import Note, NoteKind, Notes, list_names

if TYPE_CHECKING:
    from .fit import Outcome

UNPAID_SEARCH = Note(
    "A search chose the settings from these same data, and the p-value does not pay for that, so "
    "it may be too small. CalibratedTest gives one that does.",
    NoteKind.SEARCH,
    quiet=True,
)
_NO_REFIT = "The search has refit=False, so it has no fitted test. Set refit=True."


class Wrapper(BaseEstimator, ABC):
    """A test that runs another model, and makes its own results of that one's."""

    estimator: Any

    @abstractmethod
    def _test_fitted(self, alpha: float) -> tuple[list["Outcome"], bool]:
        """The outcomes of the fitted data, and whether they are one result and not a set."""


def is_search(model: Any) -> bool:
    return all(hasattr(model, name) for name in ("estimator", "cv", "refit"))


def inner_layer(model: Any) -> Any:
    """The next layer towards the test; None if the model has none."""
    if isinstance(model, Pipeline):
        return model.steps[-1][1]
    return model.estimator if isinstance(model, Wrapper) or is_search(model) else None


def innermost(model: Any) -> Any:
    return model if (inner := inner_layer(model)) is None else innermost(inner)


def has_pipeline(model: Any) -> bool:
    return model is not None and (isinstance(model, Pipeline) or has_pipeline(inner_layer(model)))


def around(model: Any, inner: Any) -> Any:
    """A shallow copy of one layer, with another inside it."""
    layer = copy(model)
    if isinstance(model, Pipeline):
        layer.steps = [*model.steps[:-1], (model.steps[-1][0], inner)]
    else:
        layer.estimator = inner
    return layer


def _grids(search: Any) -> tuple[str, list[dict[str, Any]]]:
    """The name of the parameter that holds a search's candidates, and its mappings of them."""
    name = "param_grid" if hasattr(search, "param_grid") else "param_distributions"
    grids = getattr(search, name, [])
    return name, [dict(grid) for grid in ([grids] if isinstance(grids, Mapping) else grids)]


def searched_parameters(model: Any) -> set[str]:
    """Those that a search within the model will set, by their names in `set_params`."""
    layers = {"": model} | {f"{name}__": part for name, part in model.get_params().items()}
    searches = ((prefix, layer) for prefix, layer in layers.items() if is_search(layer))
    return {
        f"{prefix}estimator__{name}"
        for prefix, search in searches
        for grid in _grids(search)[1]
        for name in grid
    }


def check_searches(model: Any) -> None:
    """Refuse a search that could never give a fitted test."""
    searched, known = searched_parameters(model), model.get_params()
    swapped = tuple(f"{name}__" for name in searched)  # such a step brings parameters of its own
    if unknown := sorted(n for n in searched if n not in known and not n.startswith(swapped)):
        raise ValueError(f"The search varies {unknown[0]!r}, which is no parameter of its model.")
    while model is not None:
        if is_search(model) and not model.refit:
            raise ValueError(_NO_REFIT)
        model = inner_layer(model)


def _change_grids(search: Any, change: Callable[[dict[str, Any]], dict[str, Any]]) -> None:
    """The search must be a copy of the user's."""
    name, grids = _grids(search)
    is_one = isinstance(getattr(search, name, None), Mapping)
    setattr(search, name, change(grids[0]) if is_one else list(map(change, grids)))


def change_candidates(search: Any, change: Callable[[Any], Any]) -> None:
    """Apply a change to each value that a copy of a search lists."""

    def changed(values: Any) -> Any:
        return list(map(change, values)) if isinstance(values, list | tuple) else values

    _change_grids(search, lambda grid: {name: changed(values) for name, values in grid.items()})


def without_search_of(model: Any, parameter: str) -> Any:
    """A shallow copy in which no search varies this parameter."""
    if (inner := inner_layer(model)) is None:
        return model
    layer = around(model, without_search_of(inner, parameter))
    if is_search(layer):
        _change_grids(layer, lambda g: {k: g[k] for k in g if k.split("__")[-1] != parameter})
    return layer


@dataclass
class Opened:
    """A fitted model, taken apart. Its `last` step is a test or a `Wrapper`."""

    last: Any
    transformers: list[Any] = field(default_factory=list)
    searches: list[Any] = field(default_factory=list)

    @classmethod
    def of(cls, model: Any) -> "Opened":
        opened = cls(model)
        while isinstance(opened.last, Pipeline) or is_search(opened.last):
            if isinstance(opened.last, Pipeline):
                *steps, opened.last = (step for _, step in opened.last.steps)
                opened.transformers += [step for step in steps if step not in (None, "passthrough")]
            else:
                opened.searches.append(opened.last)
                opened.last = _best_of(opened.last)
        return opened

    def names(self) -> list[Hashable] | None:
        """Those of the columns that reach the last step, if the transformers can tell them."""
        names = None
        for step in self.transformers:
            names = getattr(step, "feature_names_in_", names)
            if names is not None and hasattr(step, "get_feature_names_out"):
                names = _names_after(step, names)
            elif names is not None and len(names) > 1:
                names = None  # it may have changed their order
        return None if names is None else list(names)

    def notes_on_searches(self) -> Notes:
        if not self.searches:
            return ()
        tied = [name for search in self.searches for name in _tied_parameters(search)]
        if not tied:
            return (UNPAID_SEARCH,)
        text = (
            f"All the values of {list_names(tied, 20)} scored the same, so the search took the "
            "first. It cannot choose what does not move a forecast: compare those with sensitivity."
        )
        return UNPAID_SEARCH, Note(text, NoteKind.TIED, quiet=True)


def _names_after(step: Any, names: Any) -> Any:
    """A container of transformers has this method even if one of them cannot tell its names."""
    try:
        return step.get_feature_names_out(names)
    except (AttributeError, ValueError):
        return None


def _best_of(search: Any) -> Any:
    if not hasattr(search, "cv_results_"):
        raise NotFittedError(f"This {type(search).__name__} is not fitted yet. Call fit first.")
    if not hasattr(search, "best_estimator_"):
        raise ValueError(_NO_REFIT)
    return search.best_estimator_


def _tied_parameters(search: Any) -> Iterator[str]:
    """Those that never moved the score, among candidates that were alike in all else."""
    table = search.cv_results_
    scores = table.get(f"mean_test_{search.refit}", table.get("mean_test_score", ()))
    rounds = table.get("iter", [0] * len(scores))  # a halving search scores each on other data
    each = zip(table["params"], scores, rounds, strict=False)
    scored = [(settings, score, at) for settings, score, at in each if np.isfinite(score)]
    for name in dict.fromkeys(name for settings, *_ in scored for name in settings):
        rivals: dict[str, dict[str, float]] = {}
        for settings, score, at in scored:
            if name in settings:
                rest = repr((at, settings | {name: None}))
                rivals.setdefault(rest, {})[repr(settings[name])] = score
        groups = [list(own.values()) for own in rivals.values() if len(own) > 1]
        if groups and all(np.ptp(own) <= tolerances.TIE * np.abs(own).max() for own in groups):
            yield name
