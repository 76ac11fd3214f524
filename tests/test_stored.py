"""What a released version pickled still opens, and still gives the same answers.

To record a release: python tests/test_stored.py, under `make oldest`'s environment, since newer
versions of NumPy and scikit-learn read the pickles of older ones.
"""

import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, quick
from registry import REGISTRY, TESTS, build, fit
from sklearn.base import clone

import unitroot
from unitroot import _format

FOLDER = Path(__file__).with_name("stored")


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
    tests = [build(test, lags=1).fit(data) for test in TESTS]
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


@ignore_notes
@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0"])
def test_released_pickles(version):
    stored = pickle.loads((FOLDER / f"{version}.pickle").read_bytes())
    for estimator, expected in stored["estimators"]:
        np.testing.assert_allclose(answers(estimator, stored["data"]), expected)
        again = pickle.loads(pickle.dumps(estimator))
        np.testing.assert_allclose(answers(again, stored["data"]), expected)
        assert repr(clone(estimator)) == repr(estimator)
    for result, expected in stored["results"]:
        assert holds(result.to_dict(), expected)
        assert str(result)


@ignore_notes
@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0"])
def test_released_fits_to_dated_frames(version):
    stored, frames = pickle.loads((FOLDER / f"{version}-dated.pickle").read_bytes()), dated_frames()
    for name, estimator, expected in stored["fits"]:
        assert b"pandas" not in pickle.dumps(estimator)
        np.testing.assert_allclose(answers(estimator, frames[name].iloc[40:]), expected)
    assert stored["skipping"].test().skipped["flat"].startswith("Series 'flat' is constant")
    assert stored["unfitted"].get_params()["test__missing"] == "auto"


def test_released_results_get_their_own_classes():
    stored = pickle.loads((FOLDER / "0.2.0.pickle").read_bytes())
    for (estimator, _), (result, _) in zip(stored["estimators"], stored["results"], strict=False):
        if isinstance(result, unitroot.UnitRootResults):
            assert type(result[0]) is type(estimator.test()[0])
        elif isinstance(result, unitroot.UnitRootResult):
            assert type(result) is type(estimator.test())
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


if __name__ == "__main__":
    for suffix, record in (("", record_arrays), ("-dated", record_dated)):
        with (FOLDER / f"{unitroot.__version__}{suffix}.pickle").open("xb") as file:
            pickle.dump(record(), file, protocol=4)
