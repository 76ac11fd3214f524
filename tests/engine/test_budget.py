"""Each public call has one budget: it tells its whole time, and its memory is in proportion."""

import inspect
import itertools
import re
import tracemalloc

import numpy as np
import pytest
from helpers import ignore_notes, quick
from registry import BOOTSTRAP_TESTS, TESTS, WIDE_TESTS, build, data_for

import unitroot
from unitroot import BootstrapADF, BubbleADF, HybridADF, Johansen, UnitRootWarning, dated, tabulate
from unitroot._budget import memory, progress
from unitroot._engine import driver, workers
from unitroot._models.cointegration import system

pytestmark = ignore_notes
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}


@pytest.fixture
def told(monkeypatch, capsys):
    """Runs a call on a clock that only replicates move, by a second each.

    Returns the times that it announced, and the time that it took.
    """
    clock, claim = [0.0], driver._Chunks._claim

    def slow_claim(self, wanted, granule):
        start, stop = claim(self, 1, 8)
        clock[0] += stop - start
        return start, stop

    monkeypatch.setattr(driver._Chunks, "_claim", slow_claim)
    monkeypatch.setattr(progress, "perf_counter", lambda: clock[0])
    monkeypatch.setattr(progress, "_LAST", progress._Announcement())

    def run(call):
        call()
        run.text = capsys.readouterr().err
        times = re.findall(r"will take \D*([\d,]+) (\w+)", run.text)
        return [int(count.replace(",", "")) * SECONDS[unit] for count, unit in times], clock[0]

    return run


@pytest.mark.parametrize("test", BOOTSTRAP_TESTS)
def test_every_test_tells_the_time_of_the_whole_call(test, walks, told):
    X = walks if test in WIDE_TESTS else data_for(test, walks)
    times, taken = told(lambda: build(test).test(X))
    assert 1 <= len(times) <= 2
    assert taken / 2.5 < times[-1] < 1.5 * taken
    assert set(re.findall(r"(\w+)=", told.text)) <= set(inspect.signature(test).parameters)


@pytest.mark.parametrize(
    "call",
    [
        lambda X: tabulate(X, random_state=0),
        lambda X: quick(BubbleADF).fit(X[:100]).monitor(X[100:], horizon=20),
        lambda X: unitroot.sensitivity(quick(HybridADF), X, {"lags": range(6)}),
        lambda X: unitroot.simulate.rejection_rate(quick(HybridADF), lambda _: X[:, 0], 9),
        lambda X: unitroot.diagnose(X[:, 0], random_state=0),
    ],
    ids=["tabulate", "monitor", "sensitivity", "rejection_rate", "diagnose"],
)
def test_so_does_every_tool(call, walks, told):
    times, taken = told(lambda: call(walks))
    assert times[0] < 2 * taken and times[-1] > taken / 2.5


def test_a_bar_takes_the_announcements_place(walk, told):
    assert told(lambda: quick(HybridADF, verbose=True).test(walk))[0] == []


def test_a_short_job_says_nothing(monkeypatch, capsys):
    clock = itertools.count(0, 0.05)
    monkeypatch.setattr(progress, "perf_counter", lambda: next(clock))
    piece = progress.Progress(progress.Budget())
    for done in range(100):
        piece.report(done / 100)
    assert not capsys.readouterr().err


@pytest.mark.parametrize("test", [test for test in TESTS if test is not BubbleADF])
def test_memory_is_in_proportion_to_the_data(test, rng):
    def peak(n):
        X = data_for(test, rng.normal(size=(n, 2)).cumsum(axis=0))
        model = build(test, lags=1, **{"n_resamples": 9} if test in BOOTSTRAP_TESTS else {})
        tracemalloc.start()
        model.test(X, alpha=0.2)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(12_000) < 4.5 * peak(3000)


def test_a_long_system_is_factored_a_stretch_at_a_time(rng, monkeypatch):
    X = rng.normal(size=(20_000, 4)).cumsum(axis=0)
    X[1:, 0] += 0.3 * np.diff(X[:, 1]).cumsum()[np.maximum(np.arange(19_999) - 2, 0)]
    whole = Johansen(trend="drift").fit(X)
    monkeypatch.setattr(system, "_CELLS_AT_ONCE", 20_000)
    tracemalloc.start()
    summed = Johansen(trend="drift").fit(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12 * X.nbytes
    assert summed.lags_ == whole.lags_ >= 2
    np.testing.assert_allclose(summed.eigenvalues_, whole.eigenvalues_, rtol=1e-5)


def test_a_kernels_scratch_counts_against_the_limit(rng, monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 1e5)
    monkeypatch.setattr(memory, "_WORTH_ASKING", 0)
    with pytest.raises(ValueError, match="The bootstrap would need at least"):
        quick(BootstrapADF).test(rng.normal(size=5000).cumsum())


@pytest.mark.parametrize(
    ("groups", "limits"),
    [
        ("0::/", {"/sys/fs/cgroup/memory.max": 7}),
        ("0::/slurm/job/step", {"/sys/fs/cgroup/slurm/job/memory.max": 7}),
        ("5:cpu:/\n4:memory:/docker/a", {"/sys/fs/cgroup/memory/memory.limit_in_bytes": 7}),
        (
            "4:cpu,memory:/a/b\n0::/a/b",
            {
                "/sys/fs/cgroup/memory/a/b/memory.limit_in_bytes": 7,
                "/sys/fs/cgroup/memory/a/memory.limit_in_bytes": 9,
                "/sys/fs/cgroup/a/b/memory.max": "max",
            },
        ),
    ],
)
def test_the_limit_of_any_control_group_is_found(monkeypatch, groups, limits):
    files = limits | {"/proc/self/cgroup": groups}
    monkeypatch.setattr(memory, "_read", lambda path: str(files.get(path.replace("//", "/"), "")))
    assert memory._container_limit() == 7


def test_a_long_history_is_watched_only_as_far_as_the_limit_on_the_work(rng):
    y = rng.normal(size=100_003).cumsum()
    model = quick(BubbleADF, n_resamples=19).fit(y[:-3])
    assert len(model.monitor(y[-3:], horizon=3)["alarm"]) == 3
    with pytest.raises(ValueError, match="beyond the limit of 20,000"):
        model.monitor(y[-3:], horizon=10_000)


def test_a_table_of_very_many_units_prints_its_first_few():
    rows = {"unit": np.repeat(np.arange(30_000), 2), "t": [1, 2] * 30_000, "y": np.ones(60_000)}
    lines = repr(dated(rows, unit="unit", time="t")).splitlines()
    assert (lines[0], len(lines)) == ("30,000 series", 13)


def test_an_alpha_beyond_any_number_of_replicates_gets_other_advice(walk):
    with pytest.warns(UnitRootWarning, match="use a larger alpha"):
        quick(HybridADF).test(walk, alpha=1e-8)


def test_workers_share_the_calls_budget():
    def budgets(batch):
        return [progress.current_budget()[0] for _ in batch]

    with progress.one_budget() as whole:
        options = {"verbose": False, "unit": "", "prefer": "threads", "progress": whole}
        found = workers.map_batches(budgets, range(4), largest=1, workers=2, **options)
        assert all(each is progress.current_budget()[0] for each in found)


def test_one_slow_piece_does_not_speak_for_all(monkeypatch, capsys):
    clock, budget = [0.0], progress.Budget(began=0.0)
    monkeypatch.setattr(progress, "perf_counter", lambda: clock[0])
    for seconds in [0.01] * 200 + [1.0]:
        piece = progress.Progress(budget, 250)
        for share in (0.0, 0.5):
            piece.report(share)
            clock[0] += seconds / 2
    assert not capsys.readouterr().err


def test_fitting_very_many_units_is_announced(rng, monkeypatch, capsys):
    monkeypatch.setattr(progress, "perf_counter", itertools.count(0, 0.02).__next__)
    monkeypatch.setattr(progress, "_LAST", progress._Announcement())
    unitroot.PanelADF().fit(rng.normal(size=(12, 1000)).cumsum(axis=0))
    assert "will take at least" in capsys.readouterr().err


def test_advice_says_whose_arguments_it_names(walk, told):
    told(lambda: unitroot.sensitivity(quick(HybridADF), walk, {"lags": range(3)}))
    assert "On the estimator, set verbose=True" in told.text


def test_a_tiny_level_is_named_as_the_cause(rng, told):
    told(lambda: HybridADF(n_resamples="auto").test(rng.normal(size=100), alpha=1e-4))
    assert "A larger alpha" in told.text


def test_the_search_for_an_interval_leaves_no_bars(walk, capsys):
    quick(BootstrapADF, verbose=True).fit(walk).half_life()
    assert "\n" not in capsys.readouterr().err


def test_settings_stay_plain(walk):
    assert type(quick(HybridADF, period=np.int64(4)).test(walk).settings["period"]) is int
