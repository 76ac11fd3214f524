import dataclasses
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes, quick
from hypothesis import given
from hypothesis import strategies as st
from registry import select, takes
from statsmodels.stats.multitest import multipletests

from unitroot import HybridADF, PanelLAD, SetarRBB, UnitRootResults, UnitRootWarning, sensitivity
from unitroot._engine.inference import Evidence, level_name

pytestmark = ignore_notes
HOSTILE = "<script>alert(1)</script> & $x$"


@pytest.fixture
def frame(walks):
    return pd.DataFrame(
        {"a": walks[:, 0], "b": np.diff(walks[:, 1], prepend=0), HOSTILE: walks[:, 2]}
    )


@given(
    replicates=st.lists(st.integers(-5, 5), min_size=1, max_size=120),
    statistic=st.integers(-6, 6),
    alpha=st.sampled_from([0.01, 0.05, 0.1, 0.29, 0.5]),
    tail=st.sampled_from(["left", "right", "both"]),
)
def test_pvalues_count_ties_and_critical_values_agree(replicates, statistic, alpha, tail):
    draws = np.array(replicates) * (0.1 + 0.2) / 0.3  # equal but for rounding
    evidence = Evidence(statistic, tail, draws)
    pvalue, critical = evidence.pvalue, evidence.critical_values(alpha)
    left = (1 + sum(r <= statistic for r in replicates)) / (1 + len(replicates))
    right = (1 + sum(r >= statistic for r in replicates)) / (1 + len(replicates))
    assert pvalue == {"left": left, "right": right, "both": min(1, 2 * left, 2 * right)}[tail]
    value = critical[level_name(alpha)]
    low, high = {"left": (value, np.inf), "right": (-np.inf, value), "both": value}[tail]
    assert (pvalue <= alpha) == (statistic < low or statistic > high)


@pytest.mark.parametrize("test", select(kind="series", null="unit root"))
def test_a_result_reads_well_and_is_frozen(walk, test):
    result = quick(test, lags=2).test(pd.Series(walk, name="gdp"))
    assert tuple(result) == (result.statistic, result.pvalue)
    assert (result.lags, result.nobs, result.name) == (2, 147, "gdp")
    for part in (
        f"{test.__name__} unit root test: gdp",
        "has a unit root",
        "trend='c'" if takes(test, "trend") else "kind='both'",
        result.verdict,
    ):
        assert part in str(result)
    assert "stationary" not in result.verdict
    assert json.loads(json.dumps(result.to_dict()))["pvalue"] == result.pvalue
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pvalue = 0


def test_results_are_a_sequence_keyed_by_name(frame):
    results = quick(HybridADF).test(frame)
    assert isinstance(results, UnitRootResults)
    assert results["b"] is results[1] is results[-2] is list(results)[1]
    assert results[:2].names == ("a", "b")
    assert "a" in results
    assert results.reject.tolist() == [False, True, False]
    assert results.to_dict()["b"]["verdict"] == "unit root rejected at the 5% level"
    assert results.to_frame().loc["b", "pvalue"] == results.pvalue[1] == 0.01
    assert results.to_frame("polars").schema["reject"] == pl.Boolean
    assert "rejected for 1 of 3 series" in str(results)
    with pytest.raises(KeyError, match="No series is named 'c'"):
        results["c"]


def test_names_stay_text_in_html(frame):
    results = quick(HybridADF).test(frame.assign(**{f"{HOSTILE}2": 1.0}), errors="skip")
    for shown in (results, results[HOSTILE], quick(PanelLAD).test(frame)):
        assert "<script>" not in shown._repr_html_()
        assert "&lt;script&gt;" in shown._repr_html_()


@pytest.mark.parametrize(("method", "name"), [("bh", "fdr_bh"), ("by", "fdr_by"), ("holm", "holm")])
def test_adjustments_equal_those_of_statsmodels(rng, method, name):
    noise = rng.normal(size=(100, 20))
    results = quick(HybridADF, n_resamples=999).test(
        noise + np.linspace(0, 1, 20) * noise.cumsum(axis=0)
    )
    adjusted = results.adjust(method)
    reject, pvalues, *_ = multipletests(results.pvalue, method=name)
    np.testing.assert_allclose(adjusted.pvalue, pvalues)
    np.testing.assert_array_equal(adjusted.reject, reject)
    np.testing.assert_array_equal(adjusted.mean_reverting, reject)
    with pytest.raises(ValueError, match="adjusted already"):
        adjusted.adjust(method)


def test_adjusting_warns_when_resamples_are_the_limit(rng):
    with pytest.warns(UnitRootWarning, match="n_resamples=99 is too small.*20 series"):
        quick(HybridADF).test(rng.normal(size=(100, 20))).adjust("holm")


def test_a_pvalue_at_its_floor_prints_as_a_bound(frame):
    results = quick(HybridADF).test(frame)
    assert "<= 0.01, the smallest that 99 resamples can give" in str(results["b"])
    assert str(results).count("<= 0.01") == 1
    assert "<=" not in str(results["a"]) + str(results.adjust("holm"))


def test_numpy_settings_and_mixed_grids_convert(walk):
    settings = {"lags": np.int64(1), "threshold_range": np.array([-np.inf, np.inf])}
    assert (
        json.loads(json.dumps(quick(SetarRBB, **settings).test(walk).to_dict()))["settings"]["lags"]
        == 1
    )
    table = sensitivity(quick(HybridADF), walk, {"lags": [0, "aic"]})
    assert table.to_frame("polars")["lags"].to_list() == ["0", "aic"]
    assert table.to_frame("pandas")["lags"].tolist() == [0, "aic"]
