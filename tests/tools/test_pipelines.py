"""Tests at the end of a pipeline or a search: their results, and the tools that run them."""

import pickle

import numpy as np
import oracles
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes, no_warnings, quick
from registry import REGISTRY, TESTS, build, data_for
from scipy.signal import detrend
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, RobustScaler, StandardScaler

from studies import harness, pipelines
from unitroot import (
    AutoDifferencer,
    BootstrapADF,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    CalibratedTest,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    PanelLAD,
    SelectStationary,
    SetarRBB,
    UnitRootWarning,
    result_of,
    rolling,
    sensitivity,
)
from unitroot._core.replicates.null_model import SeriesRebuilder
from unitroot._core.threshold.wald import WaldStatistic
from unitroot._engine.driver import draw_key
from unitroot.datasets import load_macro
from unitroot.simulate import Autoregression, rejection_rate

CV = TimeSeriesSplit(3)


@pytest.fixture
def frame(walks):
    return pd.DataFrame(walks, pd.date_range("2001", periods=120, freq="MS"), list("abc"))


def first(found):
    return found if hasattr(found, "verdict") else found[0]


@ignore_notes
@pytest.mark.parametrize("test", [each for each in TESTS if "n" in REGISTRY[each].trends])
@pytest.mark.parametrize("scaler", [StandardScaler, RobustScaler])
def test_centred_data_get_the_test_with_a_constant(walks, test, scaler):
    X = data_for(test, scaler().fit_transform(walks))
    model = build(test, trend="n")
    result, expected = model.test(X), build(test).test(X)
    assert (*result, result.settings["trend"]) == (*expected, "c")
    assert "centred" in " ".join(result.notes)
    with pytest.warns(UnitRootWarning, match="does not allow for that"):
        assert model.test(as_given=True).settings["trend"] == "n"


@ignore_notes
@pytest.mark.parametrize("test", [each for each in TESTS if "ct" in REGISTRY[each].trends])
def test_detrended_data_get_the_test_with_a_trend(walks, test):
    result = build(test).test(data_for(test, 5 + detrend(walks, axis=0)))
    assert result.settings["trend"] == "ct"
    assert result.statistic == pytest.approx(
        build(test, trend="ct").test(data_for(test, walks)).statistic, rel=0.02
    )


@ignore_notes
def test_tests_without_a_trend_allow_for_detrending_or_warn(walk):
    y = detrend(walk)
    assert quick(BreakADF, kind="level").test(y).settings["kind"] == "crash"
    with pytest.warns(UnitRootWarning, match="detrended.*does not allow for that"):
        quick(BubbleADF).test(y)
    with pytest.warns(UnitRootWarning, match="detrended"):
        quick(BootstrapADF).fit(y).conf_int()


@ignore_notes
def test_the_threshold_test_detrends_its_replicates_as_the_data_were(walk):
    model = quick(SetarRBB, lags=1)
    result, inner = model.test(detrend(walk)), model._unfitted_copy(trend="ct")
    fit = inner._fit_sample(model._fits[0].series)
    null = inner._null_model(fit)
    for number in range(5):
        series = detrend(SeriesRebuilder(null).rebuilt_series(draw_key(0), number))
        expected = WaldStatistic(null.length, fit.model.scan, 0).of(series, 0)[0]
        assert result.null_distribution[number] == pytest.approx(expected)


@ignore_notes
@pytest.mark.parametrize("rho", ["smooth", "huber", "sign"])
def test_the_likelihood_test_of_detrended_data_has_replicates_that_lose_a_line(walk, rng, rho):
    def t_ratio(y):
        level, steps = (y - [np.median(y[: t + 1]) for t in range(len(y))])[:-1], np.diff(y)
        bounded = {"smooth": steps / np.hypot(1, steps), "huber": steps.clip(-1.345, 1.345)}
        scores = level / np.hypot(1, level) * bounded.get(rho, np.sign(steps))
        return scores.sum() / np.linalg.norm(scores)

    model, y = quick(ELUnitRoot, lags=0, scale=1.0, rho=rho), detrend(walk)
    result, shocks = model.test(y), np.diff(y) - np.median(np.diff(y))
    assert result.statistic == pytest.approx(t_ratio(y))
    for number in range(5):
        twin = np.append(0, np.cumsum(shocks * (oracles.weights(number, 149) - 1)))
        assert result.null_distribution[number] == pytest.approx(t_ratio(detrend(twin)))
    assert model.test(detrend(rng.normal(size=100))).reject


@no_warnings
def test_a_series_with_gaps_is_seen_to_be_detrended_on_its_dates(walk):
    kept = np.delete(np.arange(150), [40, 41, 90])
    y = np.full(150, np.nan)
    y[kept] = walk[kept] - np.polyval(np.polyfit(kept, walk[kept], 1), kept)
    assert quick(HybridADF, missing="drop").test(y).settings["trend"] == "ct"


@ignore_notes
def test_plain_data_are_taken_as_they_are(rng):
    steps = rng.choice([-1, 1], (101, 300))
    for X in (steps.cumsum(axis=0), steps, rng.normal(size=(100, 300))):
        assert {each.settings["trend"] for each in quick(HybridADF, trend="n").test(X)} == {"n"}


@pytest.mark.slow
@pytest.mark.parametrize("test", pipelines.FOUNDING)
def test_prepared_walks_are_rejected_at_the_level(test):
    found = harness.simulate(pipelines.prepared, {"test": test}, 200, 0)
    for name in ("standard scaler", "detrended"):
        assert np.mean(np.less_equal(found[name], 0.05)) <= 0.09


@ignore_notes
def test_result_of_a_pipeline_is_that_of_the_transformed_data_with_their_names(frame):
    pipeline = make_pipeline(StandardScaler(), quick(HybridLAD)).fit(frame)
    expected = quick(HybridLAD).test(StandardScaler().fit_transform(frame), alpha=0.1)
    results = result_of(pipeline, alpha=0.1)
    assert results.names == tuple("abc")
    assert results.pvalue.tolist() == expected.pvalue.tolist()
    assert pipeline[-1].test().names == (0, 1, 2)
    panel = result_of(make_pipeline(StandardScaler(), quick(PanelLAD)).fit(frame))
    assert list(panel.units["unit"]) == list("abc")
    assert result_of(make_pipeline(PCA(2), quick(HybridADF)).fit(frame)).names == ("pca0", "pca1")


@ignore_notes
def test_names_are_not_guessed_across_a_step_that_may_reorder_the_columns(frame):
    flip = FunctionTransformer(lambda X: np.asarray(X)[:, ::-1])
    assert result_of(make_pipeline(flip, quick(HybridADF)).fit(frame)).names == (0, 1, 2)


@ignore_notes
def test_dates_are_kept_or_their_loss_is_noted(frame):
    pipeline = make_pipeline(StandardScaler(), quick(BreakADF))
    lost = result_of(pipeline.fit(frame))["a"]
    kept = result_of(pipeline.set_output(transform="pandas").fit(frame))["a"]
    assert "set_output" in lost.notes[-1]
    assert kept.break_date == frame.index[lost.break_date]


@ignore_notes
def test_a_search_is_noted_with_the_parameters_that_tied(frame):
    grid = {"hybridadf__lags": [0, 2], "hybridadf__weights": ["mammen", "rademacher"]}
    search = GridSearchCV(make_pipeline(StandardScaler(), quick(HybridADF)), grid, cv=CV)
    unpaid, tied = result_of(search.fit(frame))["b"].notes[-2:]
    assert "does not pay" in unpaid
    assert "'hybridadf__weights' scored the same" in tied and "lags" not in tied
    inside = make_pipeline(
        StandardScaler(), GridSearchCV(quick(HybridADF), {"lags": [0, 2]}, cv=CV)
    )
    assert "does not pay" in result_of(inside.fit(frame))["b"].notes[-1]


def test_result_of_says_what_it_needs(frame):
    search = GridSearchCV(HybridADF(), {"lags": [0, 1]}, cv=CV, refit=False)
    for model in (HybridADF(), make_pipeline(StandardScaler(), HybridADF()), search):
        with pytest.raises(NotFittedError):
            result_of(model)
    with pytest.raises(ValueError, match="refit=True"):
        result_of(search.fit(frame))
    with pytest.raises(TypeError, match="ends in one"):
        result_of(make_pipeline(StandardScaler(), Ridge()))


@ignore_notes
def test_result_of_a_pickled_search(frame):
    search = GridSearchCV(quick(SetarRBB), {"lags": [0, 1]}, cv=CV).fit(frame)
    assert result_of(pickle.loads(pickle.dumps(search))).to_dict() == result_of(search).to_dict()


@ignore_notes
@pytest.mark.parametrize("library", [pd, pl])
def test_sensitivity_takes_a_pipeline_and_one_series(walk, library):
    pipeline = make_pipeline(StandardScaler(), quick(SetarRBB))
    table = sensitivity(pipeline, library.Series(walk), {"setarrbb__block_length": [3, 9]})
    plain = sensitivity(quick(SetarRBB), walk, {"block_length": [3, 9]})
    np.testing.assert_allclose(table["pvalue"], plain["pvalue"])
    assert "series" not in table


@ignore_notes
def test_the_differencer_takes_a_search_and_a_pipeline(frame, rng):
    frame["b"] = rng.normal(size=120)
    search = GridSearchCV(HybridADF(), {"lags": [0, 1]}, cv=CV)
    for model in (search, make_pipeline(StandardScaler(), HybridLAD(lags="bic"))):
        assert AutoDifferencer(model, random_state=0).fit(frame).orders_.tolist() == [1, 0, 1]
    assert not hasattr(search, "best_estimator_")


def test_the_differencer_passes_on_a_warning_that_undermines_its_verdict(rng):
    steps = rng.normal(size=(300, 12))
    steps[:60] *= 6
    with pytest.warns(UnitRootWarning, match="heteroskedastic"):
        model = AutoDifferencer(quick(SetarRBB)).fit(steps.cumsum(axis=0))
    assert (model.orders_ == 0).any()


def test_a_pipeline_can_be_simulated():
    pipeline, process = make_pipeline(StandardScaler(), quick(HybridADF)), Autoregression(60)
    ours, plain = (rejection_rate(m, process, 5, random_state=0) for m in (pipeline, pipeline[-1]))
    assert len(ours.pvalues) == len(plain.pvalues) == 5
    np.testing.assert_allclose(ours.pvalues, plain.pvalues, atol=0.2)


@ignore_notes
@pytest.mark.parametrize("test", [each for each in TESTS if REGISTRY[each].kind == "group"])
def test_pairs_against_one_column(frame, test):
    results = build(test).test_pairs(frame, against="a")
    assert results.names == (("b", "a"), ("c", "a"))
    assert tuple(results["c", "a"]) == tuple(build(test).test(frame[["c", "a"]]))
    with pytest.raises(ValueError, match="against names 'z'"):
        build(test).test_pairs(frame, against="z")
    with pytest.raises(ValueError, match="'a' is constant"):
        build(test).test_pairs(frame.assign(a=1.0), against="a", errors="skip")


def test_a_printed_table_shows_the_notes_that_all_its_results_share():
    X = np.random.default_rng(0).normal(size=(120, 2)).cumsum(axis=0)
    search = GridSearchCV(HybridADF(random_state=0), {"lags": [0, 1]}, cv=TimeSeriesSplit(2))
    assert repr(result_of(search.fit(X))).count("does not pay") == 1


def _layouts(wide):
    long = wide.reset_index().melt("date")
    return {
        "shuffled": wide.sample(frac=1, random_state=0),
        "date column": wide.reset_index(),
        "polars": pl.from_pandas(wide.reset_index()),
        "long": long.set_axis(["ds", "unique_id", "y"], axis=1),
        "two levels": long.set_index(["variable", "date"]).sort_index(level=1),
    }


@ignore_notes
@pytest.mark.parametrize("layout", ["shuffled", "date column", "polars", "long", "two levels"])
@pytest.mark.parametrize("searches", [False, True])
def test_a_tool_sorts_and_widens_a_table_for_its_model(layout, searches):
    wide = load_macro(as_frame=True)[["realint", "unemp"]]
    test = HybridADF(n_resamples=99, random_state=0)
    model, grid = make_pipeline(StandardScaler(), test), {"hybridadf__lags": [1]}
    if searches:
        model = GridSearchCV(test, {"lags": [0, 4]}, cv=TimeSeriesSplit(2), error_score="raise")
        grid = {"estimator__weights": ["mammen"]}
    ours, theirs = (sensitivity(model, X, grid) for X in (_layouts(wide)[layout], wide))
    assert ours == theirs


def test_sensitivity_refuses_what_the_search_would_override(walk):
    search = GridSearchCV(HybridADF(), {"lags": [0, 4]}, cv=TimeSeriesSplit(2))
    with pytest.raises(ValueError, match="sets 'estimator__lags' itself"):
        sensitivity(search, walk, {"estimator__lags": [1, 2]})


@ignore_notes
def test_no_search_chooses_a_trend_for_differences():
    search = GridSearchCV(HybridADF(), {"trend": ["n", "ct"]}, cv=TimeSeriesSplit(2))
    assert AutoDifferencer(search, random_state=0).fit(load_macro()["cpi"]).orders_ == [1]


@ignore_notes
def test_a_pipeline_draws_enough_for_an_adjusted_selection(rng):
    model = make_pipeline(StandardScaler(), HybridADF(lags=0, n_resamples="auto"))
    selector = SelectStationary(model, adjust="holm", random_state=0)
    assert selector.fit(rng.normal(size=(200, 12))).support_.all()


@ignore_notes
def test_a_transformer_need_not_know_its_names():
    X = load_macro(as_frame=True)[["cpi", "m1"]]
    logs = make_pipeline(FunctionTransformer(np.log), StandardScaler())
    model = Pipeline([("logs", logs), ("test", HybridADF(n_resamples=99))])
    assert len(result_of(model.fit(X))) == 2


def test_a_range_about_zero_is_centred(walk):
    scaled = (walk - walk.min()) / np.ptp(walk) * 2 - 1
    assert HybridADF(trend="n", n_resamples=99).test(scaled).settings["trend"] == "c"


@pytest.mark.parametrize(
    ("grid", "options", "message"),
    [
        ({"test__lagz": [1]}, {}, "no parameter"),
        ({"test__lags": [1]}, {"refit": False}, "refit=False"),
        ({"test": [BootstrapKPSS()]}, {}, "another null"),
    ],
)
def test_a_faulty_search_is_no_fault_of_the_series(walk, grid, options, message):
    model = Pipeline([("scale", StandardScaler()), ("test", HybridADF())])
    with pytest.raises(ValueError, match=message):
        AutoDifferencer(GridSearchCV(model, grid, cv=TimeSeriesSplit(2), **options)).fit(walk)


@ignore_notes
def test_a_test_that_a_search_swaps_in_gets_the_seed(walks):
    model = Pipeline([("scale", StandardScaler()), ("test", HybridADF())])
    search = GridSearchCV(model, {"test": [HybridADF(n_resamples=199)]}, cv=TimeSeriesSplit(2))
    first, second = (SelectStationary(search, random_state=0).fit(walks) for _ in range(2))
    np.testing.assert_array_equal(first.pvalues_, second.pvalues_)


@ignore_notes
def test_a_calibrated_test_keeps_its_own_seed_in_a_tool(walk):
    test = CalibratedTest(HybridADF(n_resamples=99, random_state=3), n_resamples=39, random_state=0)
    (window,) = rolling(test, walk, window=len(walk))
    assert window.pvalue == test.test(walk).pvalue
    assert len(set(sensitivity(test, walk, {"random_state": [1, 2, 3]})["pvalue"])) > 1


@ignore_notes
def test_adjusted_windows_keep_their_half_lives(walk):
    windows = rolling(HybridADF(random_state=0), walk, window=80, step=10)
    np.testing.assert_array_equal(windows.adjust()[1:].half_life, windows.half_life[1:])


def test_shuffled_row_numbers_are_warned_of_before_a_scaler_drops_them(walks):
    model = make_pipeline(StandardScaler(), HybridADF(n_resamples=99))
    with pytest.warns(UnitRootWarning, match="shuffled"):
        sensitivity(
            model, pd.DataFrame(walks).sample(frac=1, random_state=0), {"hybridadf__lags": [0]}
        )
