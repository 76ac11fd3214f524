"""What every test gets from the one runner."""

import copy
import inspect
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import ignore_notes, quick
from registry import BOOTSTRAP_TESTS, REGISTRY, TESTS, WIDE_TESTS, build, data_for, select, takes
from sklearn.utils import get_tags

import unitroot
from unitroot import HybridADF, UnitRootResult, UnitRootWarning, sensitivity
from unitroot._data.problems import UnusableSeriesError
from unitroot._estimators.base import runner
from unitroot.simulate import Autoregression, rejection_rate

pytestmark = ignore_notes
DETAILS = {
    unitroot.PanelADF: "units",
    unitroot.PanelLAD: "units",
    unitroot.PanelEngleGranger: "units",
    unitroot.BootstrapHEGY: "frequencies",
    unitroot.BreakADF: "break_date",
    unitroot.BubbleADF: "episodes",
}


@pytest.mark.parametrize("test", TESTS)
def test_two_threads_may_share_an_estimator(rng, test):
    model = build(test)
    inputs = [data_for(test, rng.normal(size=(60 + n, 4)).cumsum(axis=0)) for n in range(30)]
    alone = [model.test(X).to_dict() for X in inputs]
    with ThreadPoolExecutor(2) as pool:
        assert [result.to_dict() for result in pool.map(model.test, inputs)] == alone


@pytest.mark.parametrize("test", BOOTSTRAP_TESTS)
def test_the_distribution_need_not_be_kept(walks, test):
    X = data_for(test, walks)
    lean, full = (build(test).test(X, keep_distribution=keep) for keep in (False, True))
    assert (lean.null_distribution, len(full.null_distribution)) == (None, 99)
    assert lean.to_dict() == full.to_dict()


@pytest.mark.parametrize("test", WIDE_TESTS)
def test_an_unusable_column_is_named_or_skipped(walks, test):
    spoilt = np.insert(walks, 1, 7.0, axis=1)
    with pytest.raises(ValueError, match="Series 1 is constant"):
        build(test).test(spoilt)
    found = build(test).test(spoilt, errors="skip")
    assert list(found.skipped) == [1]
    np.testing.assert_array_equal(found.pvalue, build(test).test(walks).pvalue)


@pytest.mark.parametrize("test", select(tests=True, kind="group"))
def test_a_series_that_leaves_a_relation_is_warned_of(walks, test):
    model, spoilt = build(test), np.insert(walks, 1, 7.0, axis=1)
    with pytest.warns(UnitRootWarning, match="Series 1 is constant"):
        model.test(spoilt, errors="skip")
    np.testing.assert_allclose(model.transform(spoilt), build(test).fit_transform(walks))
    with pytest.raises(ValueError, match=r"Fewer than two .* is constant"):
        model.test(spoilt[:, :2], errors="skip")


@pytest.mark.parametrize("test", TESTS)
def test_details_are_those_of_a_subclass_and_none_elsewhere(walks, test):
    result = build(test).test(data_for(test, walks))
    filled = {name for name in DETAILS.values() if getattr(result, name) is not None}
    assert filled == ({DETAILS[test]} if test in DETAILS else set())
    assert isinstance(result, UnitRootResult)
    assert type(result) is not UnitRootResult or not filled


@pytest.mark.parametrize("estimator", [each for each in REGISTRY if takes(each, "missing")])
def test_the_tags_say_when_missing_values_are_taken(estimator):
    assert get_tags(estimator(missing="drop")).input_tags.allow_nan
    assert not get_tags(estimator(missing="raise")).input_tags.allow_nan


@pytest.mark.parametrize("module", [unitroot, unitroot.simulate])
def test_every_public_name_shows_its_source(module):
    for name in module.__all__:
        if callable(public := getattr(module, name)):
            assert re.search(rf"^(class|def) {name}\b", inspect.getsource(public), re.MULTILINE)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_names_a_class_by_its_public_name(walk, protocol):
    stored = pickle.dumps([build(HybridADF).fit(walk), Autoregression(50)], protocol)
    assert b"unitroot._" not in stored
    test, process = pickle.loads(stored)
    assert (type(test), process) == (HybridADF, Autoregression(50))
    assert str(pickle.loads(pickle.dumps(unitroot.UnitRootWarning("why"), protocol))) == "why"


@pytest.mark.parametrize("test", TESTS)
def test_a_subclass_prepares_its_data_in_fit(walks, test):
    class Shortened(test):
        def fit(self, X, y=None):
            return super().fit(X[:80])

    X, parameters = data_for(test, walks), build(test).get_params()
    assert tuple(Shortened(**parameters).test(X)) == tuple(build(test).test(X[:80]))


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda test: pickle.loads(pickle.dumps(test))])
def test_a_copy_skips_the_series_that_its_original_skipped(walks, copied):
    test = build(unitroot.PanelLAD)
    with pytest.warns(unitroot.UnitRootWarning, match="constant"):
        original = test.test(np.column_stack([walks, np.ones(len(walks))]), errors="skip")
    again = copied(test).test(errors="skip")
    assert (tuple(again), again.skipped) == (tuple(original), original.skipped)


class FixedSeed(HybridADF):
    def __init__(self, lags=1):
        super().__init__(lags=lags, n_resamples=99, random_state=0)


def test_a_subclass_may_have_fewer_parameters(walk):
    assert tuple(FixedSeed().test(walk)) == tuple(build(HybridADF, lags=1).test(walk))
    assert sensitivity(FixedSeed(), walk, {"lags": [0, 2]})["lags_used"].tolist() == [0, 2]
    ours, theirs = (
        rejection_rate(test, Autoregression(50), 5, random_state=0).pvalues
        for test in (FixedSeed(), build(HybridADF, lags=1))
    )
    np.testing.assert_array_equal(ours, theirs)


def test_a_series_that_fails_only_in_the_checks_of_its_result_is_named_or_skipped(rng, monkeypatch):
    def refuse(fit, trend):
        raise UnusableSeriesError("cannot be checked.")

    monkeypatch.setattr(runner, "_doubts_of_stationarity", refuse)
    X = {
        "noise": rng.normal(size=100),
        "growth": 1 + np.arange(100) + rng.normal(size=100).cumsum(),
    }
    with pytest.raises(ValueError, match="Series 'noise' cannot be checked"):
        quick(HybridADF, lags=0).test(X)
    assert list(quick(HybridADF, lags=0).test(X, errors="skip").skipped) == ["noise"]


class InLogs(HybridADF):
    def fit(self, X, y):
        return super().fit(np.log(X))


class InLogsTwice(InLogs):
    def test(self, X=None):
        return super().test(None if X is None else np.log(X))


@pytest.mark.parametrize("subclass", [InLogs, InLogsTwice])
def test_threads_may_share_a_subclass_which_prepares_its_data_once(walks, subclass):
    shared, columns = subclass(n_resamples=99, detrend="ols"), [*np.exp(walks.T / 10)] * 30
    with ThreadPoolExecutor(2) as pool:
        found = [result.statistic for result in pool.map(shared.test, columns)]
    assert found == [build(HybridADF, detrend="ols").test(np.log(y)).statistic for y in columns]


@ignore_notes
def test_a_wide_panel_has_room_for_all_its_statistics(rng):
    test = unitroot.PanelADF(statistic="cips", lags=0, n_resamples=1999)
    assert "cips" in test.test_all(rng.normal(size=(12, 520)).cumsum(axis=0))
