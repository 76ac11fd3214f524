"""What a released version pickled still opens, and still gives the same answers.

To record a release: PYTHONPATH=. python tests/test_stored.py, under `make oldest`'s environment,
since newer versions of NumPy and scikit-learn read the pickles of older ones.
"""

import io
import pickle
import pickletools
import re
import subprocess
import sys
from enum import Enum
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, quick
from registry import REGISTRY, WIDE_TESTS, build, fit, takes
from sklearn.base import clone

import unitroot
from studies.processes import as_long_table
from unitroot import _format
from unitroot._estimators.base.hypothesis import HypothesisTest
from unitroot._stored import names
from unitroot.simulate import Autoregression, rejection_rate

FOLDER = Path(__file__).with_name("stored")
RELEASES = ["0.1.0", "0.2.0", "0.3.0", "0.4.0"]
# Their null models have been corrected, so only their statistics stay.
CORRECTED = (unitroot.EngleGranger, unitroot.PanelADF, unitroot.PanelEngleGranger)


def answers(estimator, data):
    """All that a fitted estimator computes, as one array."""
    if isinstance(estimator, unitroot.AutoDifferencer):
        return estimator.transform(data)
    if isinstance(estimator, unitroot.LADVAR):
        return np.append(estimator.predict(data), estimator.conf_int())
    if isinstance(estimator, unitroot.LADRegressor):
        return estimator.predict(data)
    forecasts = estimator.predict(data) if hasattr(estimator, "predict") else []
    return np.append(forecasts, estimator.test().pvalue)


def holds(found, expected):
    """Whether all that was stored is there. A later release may add keys, at any depth."""
    if not isinstance(expected, dict):
        return found == expected
    return all(key in found and holds(found[key], value) for key, value in expected.items())


def record_arrays():
    data = np.random.default_rng(0).normal(size=(40, 2)).cumsum(axis=0)
    tests = [build(test, lags=1).fit(data) for test in WIDE_TESTS]
    tests += [
        quick(unitroot.BreakADF, kind="crash", n_breaks=2).fit(data),
        quick(unitroot.BreakADF, date=20).fit(data),
        quick(unitroot.BubbleADF, bootstrap="iid").fit(data),
        quick(unitroot.PanelADF, statistic="cips").fit(data),
        quick(unitroot.BootstrapADF, statistic="mpt", lags="t-sig", n_resamples="auto").fit(data),
    ]
    others = [
        quick(unitroot.LADVAR).fit(data),
        unitroot.AutoDifferencer(random_state=0).fit(data),
        unitroot.LADRegressor().fit(data, np.arange(40.0)),
    ]
    results = [test.test() for test in tests]
    results += [
        unitroot.sensitivity(tests[0], data, {"lags": [0, 1]}),
        unitroot.diagnose(data, random_state=0),
        unitroot.tabulate(data, random_state=0),
        unitroot.HybridADF(n_resamples="auto", random_state=0).test(data),
    ]
    return {
        "data": data,
        "estimators": [(estimator, answers(estimator, data)) for estimator in tests + others],
        "results": [(result, result.to_dict()) for result in results],
    }


def dated_frames():
    values = np.random.default_rng(0).normal(size=(50, 2)).cumsum(axis=0) + np.arange(50)[:, None]
    values[:3, 1] = np.nan
    quarters = pd.period_range("1990Q1", periods=50, freq="Q")
    indexes = {
        "periods": quarters,
        "text": quarters.astype(str),
        "years": pd.Index(np.r_[1950:1960, 1965:2005], name="year"),
        "zoned": pd.date_range("2021-03-01", periods=50, tz="Europe/Paris"),
        "holidays": pd.bdate_range("2021-03-01", periods=52).delete([9, 30]),
    }
    return {
        name: pd.DataFrame(values, index, columns=["a", "b"]) for name, index in indexes.items()
    }


def record_dated():
    """Fits to the first 40 rows, newest first, with their answers on the next ten."""
    stored = []
    for name, frame in dated_frames().items():
        makers = (unitroot.HybridADF, unitroot.PanelLAD, unitroot.LADVAR)
        for estimator in (
            *(quick(m, trend="ct", lags=1) for m in makers),
            unitroot.AutoDifferencer(random_state=0),
        ):
            stored.append(
                (name, estimator.fit(frame.iloc[39::-1]), answers(estimator, frame.iloc[40:]))
            )
    skipping = quick(unitroot.HybridADF)
    skipping.test(frame.assign(flat=1.0), errors="skip")
    return {
        "fits": stored,
        "skipping": skipping,
        "unfitted": unitroot.AutoDifferencer(unitroot.HybridLAD(lags=2)),
    }


def record_relations():
    """Cointegration and panels, with the printed table of each result."""
    values = np.random.default_rng(0).normal(size=(3, 40, 4)).cumsum(axis=1)
    values[0] = values[1] + np.diff(values[0], axis=0, prepend=0)
    table = pd.DataFrame(values[..., 0].T, range(1950, 1990), ["y", "x", "z"]).rename_axis("year")
    known = {"exog": ["z"], "breaks": [1969]}
    tests = [
        quick(unitroot.Johansen, statistic="weighted-trace", trend="drift", **known).fit(table),
        quick(unitroot.EngleGranger, **known).fit(table),
        quick(unitroot.PanelEngleGranger, **known).fit(as_long_table(values)),
        quick(unitroot.PanelADF).fit(values[1]),
    ]
    results = [test.test() for test in tests]
    results += [tests[0].test_restrictions(weakly_exogenous=["x"]), tests[3].test_all()]
    return {
        "tests": [(test, test.test().pvalue) for test in tests],
        "results": [(result, dict(result.to_table())) for result in results],
        "dated": (
            unitroot.dated(table.reset_index().to_dict("list"), time="year"),
            table["y"].to_numpy(),
        ),
    }


class WithNoPrivateClass(pickle.Unpickler):
    """As if every private module had moved."""

    def find_class(self, module, name):
        package, _, path = module.partition(".")
        if package != "unitroot" or "._" not in module:
            return super().find_class(module, name)
        assert name in names.RELEASED[path].split()
        return names.successor(path, name)


@pytest.fixture(params=[pickle.Unpickler, WithNoPrivateClass])
def recorded(request):
    return lambda name: request.param(io.BytesIO((FOLDER / f"{name}.pickle").read_bytes())).load()


def private_names(value):
    operations = pickletools.genops(pickle.dumps(value, protocol=2))
    found = {name for operation, name, _ in operations if operation.name == "GLOBAL"}
    return {name for name in found if re.match(r"unitroot\S*\._", name)}


def round_trip(value):
    assert not private_names(value)
    return pickle.loads(pickle.dumps(value))


@ignore_notes
@pytest.mark.parametrize("version", RELEASES)
def test_released_pickles(recorded, version):
    stored = recorded(version)
    for at, (estimator, expected) in enumerate(stored["estimators"]):
        if isinstance(estimator, CORRECTED):
            assert estimator.test().statistic == pytest.approx(stored["results"][at][0].statistic)
            expected = answers(clone(estimator).fit(stored["data"]), stored["data"])
        np.testing.assert_allclose(answers(estimator, stored["data"]), expected)
        again = round_trip(estimator)
        np.testing.assert_allclose(answers(again, stored["data"]), expected)
        assert repr(clone(estimator)) == repr(estimator)
    for result, expected in stored["results"]:
        assert holds(result.to_dict(), expected)
        assert str(round_trip(result)) == str(result)


@ignore_notes
@pytest.mark.parametrize("version", RELEASES)
def test_released_fits_to_dated_frames(recorded, version):
    stored, frames = recorded(f"{version}-dated"), dated_frames()
    for name, estimator, expected in stored["fits"]:
        assert b"pandas" not in pickle.dumps(estimator)
        np.testing.assert_allclose(answers(estimator, frames[name].iloc[40:]), expected)
    assert stored["skipping"].test().skipped["flat"].startswith("Series 'flat' is constant")
    assert stored["unfitted"].get_params()["test__missing"] == "auto"


@ignore_notes
def test_released_relations(recorded):
    stored = recorded("0.4.0-relations")
    for (test, pvalue), (result, _) in zip(stored["tests"], stored["results"], strict=False):
        found = test.test()
        assert found.pvalue == round_trip(test).test().pvalue
        if not isinstance(test, CORRECTED):
            assert found.pvalue == pytest.approx(pvalue)
        if found.lags == result.lags:
            assert found.statistic == pytest.approx(result.statistic)
    for result, table in stored["results"]:
        np.testing.assert_equal({name: result.to_table()[name] for name in table}, table)
        assert str(round_trip(result)) == str(result)
    table, y = stored["dated"]
    np.testing.assert_array_equal(table.data["y"], y)


@ignore_notes
def test_released_results_get_their_own_classes():
    stored = pickle.loads((FOLDER / "0.2.0.pickle").read_bytes())
    for (estimator, _), (result, _) in zip(stored["estimators"], stored["results"], strict=False):
        if isinstance(result, unitroot.UnitRootResults):
            assert type(result[0]) is type(estimator.test()[0])
        elif isinstance(result, unitroot.UnitRootResult):
            assert type(result) is type(estimator.test())
            if isinstance(estimator, CORRECTED):
                continue
            # Today's page may have more to say, such as a new parameter or Pesaran's CD.
            for name in ("statistic", "pvalue", "verdict", "critical_values", "break_dates"):
                assert getattr(result, name) == pytest.approx(getattr(estimator.test(), name))
            old, new = (
                set(re.findall(r"[\d.]+", str(each))) for each in (result, estimator.test())
            )
            assert old <= new
            if result.episodes is not None:
                assert result.plot_episodes().lines


@ignore_notes
def test_pickles_record_their_format(walks, monkeypatch):
    results = quick(unitroot.HybridADF).test(walks)
    pages = unitroot.diagnose(walks, random_state=0)
    stored = [fit(build(estimator), walks) for estimator in REGISTRY]
    stored += [results, results[0], pages, pages[0], unitroot.Table({"a": [1]})]
    assert {each.__getstate__()["_format"] for each in stored} == {_format.FORMAT}
    with monkeypatch.context() as later:
        later.setattr(_format, "FORMAT", _format.FORMAT + 1)
        pickles = [pickle.dumps(each) for each in stored]
    for each in pickles:
        with pytest.raises(ValueError, match="stored by a later unitroot"):
            pickle.loads(each)


def messy_tables():
    """Seasons, absent dates and a ragged start: wide, and long."""
    rng, months = np.random.default_rng(0), pd.date_range("2000", periods=90, freq="MS", name="ds")
    values = (
        rng.normal(size=(90, 2)).cumsum(axis=0) + 4 * np.sin(np.arange(90) * np.pi / 6)[:, None]
    )
    wide = pd.DataFrame(values, months, ["a", "b"]).drop(months[40:43])
    wide.iloc[:2, 1] = np.nan
    long = wide.reset_index().melt("ds", var_name="unique_id", value_name="y")
    later = long["ds"] >= months[80]
    return {"wide": (wide[:77], wide[77:]), "long": (long[~later], long[later])}


@ignore_notes
@pytest.mark.parametrize("layout", ["wide", "long"])
@pytest.mark.parametrize("kind", [*WIDE_TESTS, unitroot.LADVAR, unitroot.AutoDifferencer])
def test_a_loaded_fit_is_the_stored_one_and_refits_only_to_test(kind, layout, monkeypatch):
    training, later = messy_tables()[layout]
    wishes = {"period": 12, "missing": "drop"}
    stored = build(kind, **{k: v for k, v in wishes.items() if takes(kind, k)}).fit(training)
    with monkeypatch.context() as patch:
        patch.delattr(HypothesisTest, "_run_on")
        loaded = round_trip(round_trip(stored))
        public = {name: value for name, value in vars(stored).items() if name[0] != "_"}
        np.testing.assert_equal({name: getattr(loaded, name) for name in public}, public)
        for method in {"predict", "transform"} & set(dir(stored)):
            ours, theirs = (np.asarray(getattr(each, method)(later)) for each in (loaded, stored))
            np.testing.assert_array_equal(ours, theirs)
    if REGISTRY[kind].tests:
        result = stored.test()
        assert loaded.test().to_dict() == result.to_dict() == round_trip(result).to_dict()
        assert str(round_trip(result)) == str(result)


@ignore_notes
@pytest.mark.parametrize("kind", [unitroot.HybridADF, unitroot.PanelLAD, unitroot.EngleGranger])
def test_a_loaded_fit_keeps_its_skips_and_its_parameters_until_it_is_fitted_again(kind, walks):
    walks[:, 1] = 1.0
    stored = quick(kind, lags=1)
    skipped = stored.test(walks, errors="skip").skipped
    loaded = round_trip(stored.set_params(lags=3))
    with pytest.raises(ValueError, match="lags has changed since fit"):
        loaded.test()
    assert loaded.set_params(lags=1).test().skipped == skipped
    others, method = walks[:60, [0, 2]], "predict" if hasattr(stored, "predict") else "transform"
    ours, theirs = (getattr(each.fit(others), method)(others) for each in (loaded, clone(loaded)))
    np.testing.assert_array_equal(ours, theirs)


@ignore_notes
def test_all_that_users_are_handed_is_public_and_plain():
    wide, _ = messy_tables()["wide"]
    handed = [
        unitroot.dated(wide, values="a"),
        unitroot.diagnose(wide, random_state=0),
        unitroot.tabulate(wide, random_state=0),
        unitroot.sensitivity(quick(unitroot.HybridADF), wide, {"lags": [0, 1]}),
        rejection_rate(quick(unitroot.HybridADF), Autoregression(30), 3, random_state=0),
        Autoregression(30),
        unitroot.diagnose,
    ]
    for each in handed:
        assert str(round_trip(each)) == str(each)


class WithItsOwn(unitroot.HybridADF):
    def fit(self, X, y=None):
        self.data, self.equations, self._equation = "a", "b", "c"
        return super().fit(X)


def test_a_subclass_keeps_its_own_attributes(walk):
    loaded = pickle.loads(pickle.dumps(WithItsOwn().fit(walk)))
    assert (loaded.data, loaded.equations, loaded._equation) == ("a", "b", "c")


def test_a_late_refit_does_not_replace_a_newer_fit(walks, monkeypatch):
    loaded, refit = round_trip(quick(unitroot.HybridADF).fit(walks)), HypothesisTest._refit

    def overtaken(self):
        outcomes = refit(self)
        self.fit(walks[:, :2])  # as another thread might
        return outcomes

    monkeypatch.setattr(HypothesisTest, "_refit", overtaken)
    assert [len(loaded.test()) for _ in range(2)] == [3, 2]


def test_importing_needs_no_installed_metadata():
    script = (
        "import importlib.metadata as m; found = m.Distribution.from_name; "
        "m.Distribution.from_name = lambda name: 1 / 0 if name == 'unitroot' else found(name); "
        "import unitroot; print(unitroot.__version__)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == (
        unitroot.__version__
    )


def test_a_private_class_that_keeps_a_released_name_can_take_any_state():
    for path, released in names.RELEASED.items():
        for name in released.split():
            found = pickle.Unpickler(io.BytesIO()).find_class(f"unitroot.{path}", name)
            if isinstance(found, type) and not issubclass(found, Enum):
                assert hasattr(found.__new__(found), "__dict__"), name


if __name__ == "__main__":
    records = {"": record_arrays, "-dated": record_dated, "-relations": record_relations}
    for suffix, record in records.items():
        with (FOLDER / f"{unitroot.__version__}{suffix}.pickle").open("xb") as file:
            pickle.dump(record(), file, protocol=4)
