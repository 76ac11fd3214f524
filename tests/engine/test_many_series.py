import os
import re
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, quick

import unitroot
from unitroot import BootstrapLAD, ELUnitRoot, HybridADF, HybridLAD, UnitRootWarning
from unitroot._engine.workers import count_workers, parallel_map
from unitroot.simulate import Autoregression, rejection_rate

pytestmark = ignore_notes


@pytest.fixture
def many(rng):
    return rng.normal(size=(60, 40)).cumsum(axis=0)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_unusable_column_is_named_or_skipped(many, n_jobs):
    expected = quick(HybridADF).test(many)
    many[:, 17] = 1
    estimator = quick(HybridADF, n_jobs=n_jobs)
    with pytest.raises(ValueError, match="Series 17 is constant"):
        estimator.test(many)
    many[30, 2] = np.nan
    results = estimator.test(many, errors="skip")
    assert list(results.skipped) == [2, 17]
    assert "gap" in results.skipped[2]
    assert "Skipped: Series 17 is constant" in str(results)
    np.testing.assert_array_equal(results.pvalue, np.delete(expected.pvalue, [2, 17]))
    assert results[20].pvalue == expected[20].pvalue
    assert estimator.test().skipped == results.skipped
    with pytest.raises(KeyError, match="was skipped"):
        results[17]


def test_text_columns_can_be_skipped_too(walk):
    results = quick(HybridADF).test(pd.DataFrame({"y": walk, "note": "x"}), errors="skip")
    assert (results.names, list(results.skipped)) == (("y",), ["note"])


def test_a_warning_is_given_once_for_all_its_series(many):
    with pytest.warns(UnitRootWarning, match="Series 0, 1, 2, 3, 4 and 35 more") as caught:
        quick(HybridADF, trend="n", lags=0).test(many + 100)
    assert [warning.filename for warning in caught] == [__file__]


def test_null_distributions_need_not_be_kept(many):
    lean, full = (quick(HybridADF).test(many, keep_distribution=keep) for keep in (False, True))
    assert lean[0].null_distribution is None
    assert lean.to_dict() == full.to_dict()


@pytest.mark.parametrize("test", [HybridADF, ELUnitRoot])
@pytest.mark.parametrize("shape", [(60, 3), (60, 40), (5000, 3)])
def test_every_way_to_share_out_the_work_gives_identical_results(rng, test, shape):
    data = rng.normal(size=shape).cumsum(axis=0)
    alone, shared = (quick(test, n_jobs=n_jobs).test(data) for n_jobs in (1, 2))
    assert shared.to_dict() == alone.to_dict()


def both_jobs(data, n_jobs):
    estimator = quick(HybridLAD, n_jobs=n_jobs)
    rate = rejection_rate(estimator, Autoregression(50), 30, random_state=0, n_jobs=n_jobs)
    fitted_first = quick(BootstrapLAD, lags=1, n_jobs=n_jobs).fit(data).test()
    return np.concatenate([estimator.test(data).pvalue, fitted_first.pvalue, rate.pvalues])


@pytest.mark.parametrize("backend", ["threading", "loky", "multiprocessing", "sequential"])
def test_local_backends_give_identical_results(many, backend):
    with joblib.parallel_config(backend=backend):
        found = both_jobs(many, 2)
    np.testing.assert_array_equal(found, both_jobs(many, 1))


def test_a_dask_cluster_gives_identical_results_to_jobs_and_to_partitions(many, tmp_path):
    import dask.dataframe as dd
    from distributed import Client, LocalCluster

    months = pd.date_range("2000", periods=60, freq="MS", name="ds")
    wide = pd.DataFrame(many[:, :12], months).add_prefix("s").reset_index()
    long = wide.melt("ds", var_name="unique_id", value_name="y").sort_values("ds")
    dd.from_pandas(long.reset_index(drop=True), npartitions=3).to_parquet(tmp_path)
    expected = unitroot.diagnose(long, random_state=0).to_frame()

    def pages(part):
        return unitroot.diagnose(part, random_state=0).to_frame() if len(part) else expected[:0]

    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        with joblib.parallel_config(backend="dask"):
            found = both_jobs(many, None)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
        table = dd.read_parquet(tmp_path).shuffle("unique_id")  # each series is in every file
        frame = table.map_partitions(pages, meta=expected[:0]).compute()
    assert sum(executed.values()) >= 20 + 30
    np.testing.assert_array_equal(found, both_jobs(many, 1))
    assert frame.loc[expected.index].to_dict() == expected.to_dict()


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_no_further_workers_start_inside_a_parallel_job(backend):
    assert count_workers(None) == 1
    assert count_workers(3) == 3
    inside = joblib.Parallel(2, backend=backend)(joblib.delayed(count_workers)(n) for n in (-1, 4))
    assert inside == [1, 1]


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_no_further_workers_start_inside_our_own_jobs(backend):
    with joblib.parallel_config(backend=backend):
        inside = parallel_map(
            count_workers,
            [-1, 4],
            n_jobs=2,
            verbose=False,
            unit="job",
            prefer="threads",
        )
        assert list(inside) == [1, 1]


def test_only_joblibs_public_names_are_imported():
    source = "".join(
        path.read_text("utf-8") for path in Path(unitroot.__file__).parent.rglob("*.py")
    )
    assert "from joblib." not in source
    for names in re.findall(r"from joblib import (.*)", source):
        assert set(names.split(", ")) <= set(joblib.__all__)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_column_gets_the_result_that_it_would_get_alone(rng, n_jobs):
    data = rng.normal(size=(40, 200))
    data[:, ::2] = data[:, ::2].cumsum(axis=0)
    data[:, 51] = 1
    together = quick(HybridADF, n_jobs=n_jobs).test(data, errors="skip")
    assert list(together.skipped) == [51]
    for name in together.names:
        alone = quick(HybridADF).test(data[:, name])
        assert together[name].to_dict() == alone.to_dict() | {"name": name}
    assert together[0].settings is not together[1].settings


def test_threads_that_hand_over_the_gil_on_long_series_agree(rng):
    data = rng.normal(size=(12_000, 6)).cumsum(axis=0)
    one, two = (ELUnitRoot(n_jobs=n_jobs).test(data).pvalue for n_jobs in (1, 2))
    np.testing.assert_array_equal(one, two)


def test_a_backend_that_shares_memory_serves_the_trials():
    with joblib.parallel_config(require="sharedmem", n_jobs=2):
        shared = rejection_rate(quick(HybridADF), Autoregression(50), 10, random_state=0)
    alone = rejection_rate(quick(HybridADF), Autoregression(50), 10, random_state=0)
    np.testing.assert_array_equal(shared.pvalues, alone.pvalues)


def test_a_dask_worker_that_keeps_dying_fails_the_job():
    import dask
    from distributed import Client, KilledWorker, LocalCluster

    def die(data):
        os._exit(1)

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster),
        joblib.parallel_config(backend="dask"),
        pytest.raises(KilledWorker),
    ):
        rejection_rate(die, Autoregression(50), 2)
