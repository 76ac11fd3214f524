"""The base of the estimators whose rows are dates: their parameters and their training data.

Tests, LADVAR and AutoDifferencer all keep their training data, since later rows need it as their
past. This class reads those data, checks later ones against them, and pickles them as plain values.
"""

import inspect
import threading
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError

from ..._data.allowed import Allowed, check_each
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data, on_one_calendar
from ..._data.guessing.time_source import DateFormat
from ..._data.problems import list_names, warn
from ..._data.reading import read_apart, read_as_laid_out, read_together
from ..._data.storing import load_data, store_data
from ..._engine.transport import realigned
from ..._format import State, in_todays_format, stamped
from .allowed import SHARED

if TYPE_CHECKING:
    from typing_extensions import Self


FIT_LOCK = threading.Lock()  # held only while a fit is stored or dropped
_FITTED_STATE = frozenset(
    ("_training", "_fitted", "_fitted_with", "_skipped_in_fit", "_reading_notes", "_unpickled")
)


@cache
def defaults_of(estimator_class: type) -> dict[str, Any]:
    """The parameters of a class, and those of its bases that a subclass has fixed."""
    defaults: dict[str, Any] = {}
    for each in estimator_class.__mro__:
        if issubclass(each, SeriesEstimator) and "__init__" in vars(each):
            for name, parameter in inspect.signature(each).parameters.items():
                if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                    defaults.setdefault(name, parameter.default)
    return defaults


def _is_fitted_state(name: str) -> bool:
    return name.endswith("_") or name in _FITTED_STATE


class SeriesEstimator(BaseEstimator):
    missing: str
    n_features_in_: int
    _training: Data
    # The parts of a stored fit that a refit must not change, by their names in the pickle.
    _unpickled: Mapping[str, Any] = MappingProxyType({})
    _allowed: ClassVar[dict[str, Allowed]] = SHARED  # the values of each parameter
    _is_joint = False  # whether it takes all the series together, and so on one calendar
    _keeps_counters = False  # whether a column such as Year stays among the series

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_training")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = isinstance(self.missing, str) and self.missing == "drop"
        return tags

    def __getstate__(self) -> State:
        state = {k: v for k, v in super().__getstate__().items() if k not in _FITTED_STATE}
        if self.__sklearn_is_fitted__():
            state["_stored_fit"] = self._store_fit()
        return stamped(state)

    def __setstate__(self, state: State) -> None:
        own_class: type = type(self)
        state = in_todays_format(self, state)
        self.__dict__.update(defaults_of(own_class))  # for a parameter that the pickle lacks
        if (plain := state.pop("_stored_fit", None)) is not None:
            state |= self._load_fit(plain)
        super().__setstate__(realigned(state))

    def _store_fit(self) -> State:
        """What a pickle holds of the private attributes of a fit, as plain values."""
        return {"data": store_data(self._training)}

    def _load_fit(self, plain: State) -> State:
        """The private attributes that those values give."""
        return {"_training": load_data(plain["data"])}

    def _parameters(self) -> dict[str, Any]:
        own_class: type = type(self)
        return {name: getattr(self, name) for name in defaults_of(own_class)}

    def _validate(self) -> None:
        """Check each parameter by itself, and then how they go together."""
        check_each(self._parameters(), self._allowed)
        self._check_combination()

    def _check_combination(self) -> None:
        """Refuse values that are allowed one by one, but not together."""

    def _unfitted_copy(self, **changes: Any) -> "Self":
        """A shallow copy without the fit. A subclass may have another constructor, so none runs."""
        bare = object.__new__(type(self))
        kept = {k: v for k, v in vars(self).copy().items() if not _is_fitted_state(k)}
        bare.__dict__.update(kept, **changes)
        return bare

    def _fitted_copy(self, **changes: Any) -> "Self":
        """A shallow copy that shares the fit."""
        twin = object.__new__(type(self))
        twin.__dict__.update(vars(self).copy(), **changes)
        return twin

    def _check_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(
                f"This {type(self).__name__} instance is not fitted yet. Call fit with data first."
            )

    def _read_training(self, X: Any) -> Data:
        """Drop the last fit first, so that a failed one cannot leave it in place unnoticed."""
        with FIT_LOCK:
            for name in filter(_is_fitted_state, list(vars(self))):
                del self.__dict__[name]
        data = self._read_table(X)
        if self.missing != "drop" and (absence := data.absence) is not None:
            warn(f"{absence} missing='drop' accepts this without a warning.")
        return data

    def _read_table(self, X: Any) -> Data:
        if self._is_joint:
            return read_together(X)
        return read_apart(X, keep_counters=self._keeps_counters)

    def _remember(self, columns: Data, **fitted: Any) -> None:
        """Store a fit in one step, so that two threads cannot leave a mixture of theirs."""
        labels = columns.labels
        fitted |= {"_training": columns, "n_features_in_": len(labels or columns.names)}
        if labels and all(isinstance(label, str) for label in labels):
            fitted["feature_names_in_"] = np.array(labels, dtype=object)
        with FIT_LOCK:
            self.__dict__.pop("feature_names_in_", None)  # the one attribute that a fit may lack
            self.__dict__.update(fitted)

    def _read_new(self, X: Any, date_format: DateFormat | None = None) -> Data:
        """Read later data as the training data were read."""
        self._check_fitted()
        self._allowed["missing"].check("missing", self.missing)
        training = self._training
        if self._is_joint:
            new: Data = read_together(X, on_one_calendar(training))
        else:
            new = read_as_laid_out(X, training, date_format, keep_counters=self._keeps_counters)
        if isinstance(new, Columns) and not (
            training.roles.unit and new.labels and not self._is_joint
        ):
            self._check_columns(new, training)
        return new

    def _check_columns(self, columns: Columns, training: Data) -> None:
        if len(columns.names) != len(training.names):
            hint = " Reshape your data: one row is X.reshape(1, -1)." if columns.flat else ""
            if columns.labels and (
                lacking := [n for n in training.names if n not in columns.names]
            ):
                hint = f" It lacks {list_names(lacking)}."
            raise ValueError(
                f"X has {len(columns.names)} features, but {type(self).__name__} is expecting "
                f"{len(training.names)} features as input.{hint}"
            )
        if columns.labels and training.labels and columns.names != training.names:
            raise ValueError(
                "The feature names should match those that were passed during fit, in the same "
                f"order: expected {list_names(training.names)}; got {list_names(columns.names)}."
            )

    def _input_names(self, input_features: Any) -> NDArray[np.object_]:
        """The argument of `get_feature_names_out`, checked as scikit-learn does."""
        self._check_fitted()
        known, training = getattr(self, "feature_names_in_", None), self._training
        if input_features is None:
            input_features = known
        if input_features is None and training.flat and isinstance(training.names[0], str):
            input_features = training.names
        if input_features is None:
            input_features = [f"x{i}" for i in range(self.n_features_in_)]
        names = np.asarray(input_features, dtype=object)
        if known is not None and not np.array_equal(names, known):
            raise ValueError("input_features is not equal to feature_names_in_.")
        if len(names) != self.n_features_in_:
            raise ValueError(
                f"input_features should have length equal to the number of features "
                f"({self.n_features_in_}); got {len(names)}."
            )
        return names
