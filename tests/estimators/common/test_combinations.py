"""Whole settings and awkward shapes, drawn at random, through every method that runs a kernel.

Each call must give sound figures or a clear refusal. UNITROOT_DRAWS sets how many draws there are.
"""

import os
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st
from registry import REGISTRY, takes

from studies.settings import draw_dates, draw_settings, is_refusal
from unitroot import Table, UnitRootResult, UnitRootWarning, dated

DRAWS = int(os.environ.get("UNITROOT_DRAWS", 25))
ESTIMATORS = [each for each, entry in REGISTRY.items() if entry.kind != "regression"]


def draw_case(rng, estimator):
    """A model and its table, with as many later rows."""
    n, n_series = int(rng.choice([10, 13, 20, 35, 64, 65, 130])), int(rng.choice([2, 2, 3, 6]))
    n_exog = int(rng.choice([1, 2, 7])) if takes(estimator, "exog") else 0
    small = (0, 0, 1, 2, int(rng.integers(3, n // 3 + 2)))
    examples = {
        **dict.fromkeys(("lags", "max_lags", "max_order", "rank"), small),
        **dict.fromkeys(("block_length", "min_regime_size"), (1, 2, int(rng.integers(3, n)))),
        "min_window": [4, int(rng.integers(5, n))],
        "period": [1, 2, 4, 7, 12],
        "breaks": [draw_dates(rng, n, 7)],
        "date": [draw_dates(rng, n, 2)],
        "exog": [[f"e{j}" for j in range(n_exog)]],
        "threshold_range": [(-1.0, 2.0)],
        **dict.fromkeys(("n_breaks", "regimes"), (1, 2, 3)),
        **dict.fromkeys(("trim", "alpha", "scale", "fill_value"), (0.02, 0.15, 0.45)),
    }
    chosen = draw_settings(rng, estimator, examples)
    run = {"n_resamples": [9, 39, "auto"][rng.choice(3, p=[0.45, 0.45, 0.1])], "random_state": 0}
    chosen |= {name: value for name, value in run.items() if takes(estimator, name)}
    names = [*"abcdef"[:n_series], *(chosen.get("exog") or ())]
    n_units = 3 if REGISTRY[estimator].kind == "panel of groups" else 1
    values = draw_values(rng, 2 * n, n_series, len(names), n_units)
    note(f"{estimator(**chosen)} on {n} rows of {names}")
    tables = [dict(zip(names, half[..., 0], strict=True)) for half in np.split(values, 2, axis=1)]
    if n_units > 1:
        rows = {"unit": np.tile(range(n_units), n), "time": np.repeat(range(n), n_units)}
        rows |= {name: own[:n].ravel() for name, own in zip(names, values, strict=True)}
        tables[0] = dated(rows, unit="unit", time="time", values=names)
    return estimator(**chosen), *tables


def draw_values(rng, n, n_series, n_columns, n_units):
    """By column, date and unit: walks, of which the first may be tied or wild; and then noise."""
    values = rng.standard_t(rng.choice([2, 30]), (n_columns, n, n_units))
    noise = values[0].copy()
    values[:n_series] = values[:n_series].cumsum(axis=1)
    values[0] = [values[0], noise, noise + values[1]][rng.integers(3)]
    if rng.random() < 0.15:
        values[0, rng.integers(n // 2)] = 300
    if rng.random() < 0.15:
        values = values.round()
    if n_columns > n_series and rng.random() < 0.5:
        values[-1] = (np.arange(n) == rng.integers(n // 2))[:, None]
    return values * 10.0 ** rng.choice([0, 0, 0, -200, 200])


@contextmanager
def unless_refused():
    try:
        yield
    except ValueError as error:
        if not is_refusal(error):
            raise


def heard(call):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", UnitRootWarning)
        value = call()
    return value, [str(each.message) for each in said if each.category is UnitRootWarning]


def check_results(call):
    with unless_refused():
        found, said = heard(call)
        results = [found] if isinstance(found, UnitRootResult) else found
        results = list(results.values() if isinstance(results, dict) else results)
        for result in results:
            assert 0 <= result.pvalue <= 1
            assert not np.isnan(result.statistic)
            assert " nan" not in repr(result)
        notes = [text for result in results for text in result.notes]
        for warning in said if results else ():
            assert any(warning.endswith(text) for text in notes), warning


def check_figures(call):
    with unless_refused():
        found = heard(call)[0]
        for column in found.values() if isinstance(found, Table) else [found]:
            assert np.asarray(column).dtype.kind != "f" or not np.isnan(column).any()


def fits(rng, model, X):
    if REGISTRY[type(model)].tests:
        check_results(lambda: model.test(X, errors=["raise", "skip"][rng.integers(2)]))
    with unless_refused():
        heard(lambda: model.fit(X))
    return model.__sklearn_is_fitted__()


@pytest.mark.parametrize("estimator", ESTIMATORS)
@settings(max_examples=DRAWS)
@given(seed=st.integers(0, 2**32))
def test_any_settings_give_sound_figures_or_a_clear_refusal(estimator, seed):
    rng = np.random.default_rng(seed)
    while not fits(rng, *(case := draw_case(rng, estimator))[:2]):
        continue  # a refusal has been checked too, but has run no kernel
    model, X, later = case
    if takes(estimator, "n_resamples") and model.n_resamples == "auto":
        model.set_params(n_resamples=19)  # or each interval would draw 1,999
    restrictions = [{"weakly_exogenous": "b"}, {"relations": [{"a": 1, "b": 1}]}]
    for name, check, arguments in [
        ("test_all", check_results, {}),
        ("test_pairs", check_results, {"X": X}),
        ("test_restrictions", check_results, restrictions[rng.integers(2)]),
        ("conf_int", check_figures, {}),
        ("half_life", check_figures, {}),
        ("select_units", check_figures, {"method": rng.choice(["stepdown", "fdr", "sequential"])}),
        ("monitor", check_figures, {"X": later, "horizon": len(later["a"])}),
        ("predict", check_figures, {"X": later}),
        ("transform", check_figures, {"X": X}),
    ]:
        if method := getattr(model, name, None):
            note(name)
            check(lambda method=method, arguments=arguments: method(**arguments))
