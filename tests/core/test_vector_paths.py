import os
import pickle
import platform
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ignore_notes, quick
from registry import BOOTSTRAP_TESTS, LEVEL_TESTS, REGISTRY, build, data_for

from unitroot import BootstrapHEGY, BreakADF, BubbleADF, EngleGranger, Johansen, PanelADF, PanelLAD
from unitroot._core.replicates.statistic import N_LANES
from unitroot._core.vector import eight_lanes
from unitroot._core.vector.ops import use_avx2


@pytest.fixture(autouse=True)
def restore_best_path():
    yield
    use_avx2(True)


@ignore_notes
@pytest.mark.parametrize("lags", [0, 2, 9])
@pytest.mark.parametrize(
    "test", [*LEVEL_TESTS, PanelLAD, PanelADF, EngleGranger, Johansen, BootstrapHEGY]
)
@pytest.mark.parametrize("n", [120, 1003])
def test_portable_code_gives_the_same_bits(rng, n, test, lags):
    walks = rng.standard_t(5, size=(n, 3)).cumsum(axis=0)
    data = walks if test in (PanelLAD, PanelADF, EngleGranger, Johansen) else walks[:, 0]
    options = {BootstrapHEGY: {"period": 12}, BubbleADF: {"min_window": n - 30}}.get(test, {})
    fastest = quick(test, lags=lags, **options).test(data)
    assert not use_avx2(False)
    portable = quick(test, lags=lags, **options).test(data)
    assert portable.statistic == fastest.statistic
    np.testing.assert_array_equal(portable.null_distribution, fastest.null_distribution)


SOURCES = sorted((Path(__file__).parents[2] / "src/unitroot/_core").glob("*/*.pyx"))
CHECKED = {
    f"unitroot._core.{pyx.parent.name}.{pyx.stem}"
    for pyx in SOURCES
    if "check_lanes(__name__)" in pyx.read_text("utf-8")
}
has_two_builds = pytest.mark.skipif(
    platform.machine() != "x86_64" or not use_avx2(True), reason="only x86-64 has a second build"
)


def test_every_module_that_passes_lanes_checks_their_number():
    """The simplex keeps its vectors to itself."""
    passes_lanes = re.compile(r"\.(lanes|statistic|null_model|products) cimport")
    users = {pyx.stem for pyx in SOURCES if passes_lanes.search(pyx.read_text("utf-8"))}
    assert users - {name.rpartition(".")[2] for name in CHECKED} == {"simplex"}


@has_two_builds
def test_each_of_them_has_a_second_build():
    assert eight_lanes.second_builds().keys() == CHECKED


@has_two_builds
def test_a_mixture_of_builds_is_refused_at_import():
    """A second build loads on any x86-64 processor: only its kernels need AVX-512."""
    name = "unitroot._core.least_squares.kpss"
    script = f"""
import importlib.util, sys, types
file = {str(eight_lanes.second_builds()[name])!r}
spec = importlib.util.spec_from_file_location({name!r}, file)
find = lambda name, *_: spec if name == spec.name else None
sys.meta_path.insert(0, types.SimpleNamespace(find_spec=find))
import unitroot
"""
    environment = os.environ | {"UNITROOT_AVX512": "0"}
    run = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )
    assert f"ImportError: {name} was built for 8 lanes" in run.stderr


def null_distributions():
    walks = np.random.default_rng(0).standard_t(5, size=(130, 3)).cumsum(axis=0)
    models = [build(test, lags=lags) for test in BOOTSTRAP_TESTS for lags in (2, rule_of(test))]
    models += [quick(BreakADF, n_breaks=2, trim=0.3), quick(PanelADF, statistic="cips")]
    return [model.test(data_for(type(model), walks)).null_distribution for model in models]


def rule_of(test):
    return REGISTRY[test].lag_rule


@ignore_notes
@pytest.mark.skipif(N_LANES != 8, reason="needs AVX-512")
@pytest.mark.parametrize("on_avx2", [True, False])
def test_four_lanes_give_the_same_bits_as_eight(on_avx2):
    """The second build has no portable kernels, so this is where such a machine runs those."""
    script = (
        f"import pickle, sys, test_vector_paths as t; t.use_avx2({on_avx2}); "
        "sys.stdout.buffer.write(pickle.dumps((t.N_LANES, t.null_distributions())))"
    )
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"UNITROOT_AVX512": "0", "PYTHONPATH": path}
    command = [sys.executable, "-W", "ignore", "-c", script]
    n_lanes, theirs = pickle.loads(subprocess.check_output(command, env=environment))
    assert n_lanes == 4
    np.testing.assert_array_equal(theirs, null_distributions())
