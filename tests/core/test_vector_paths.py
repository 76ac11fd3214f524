import os
import pickle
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


def test_every_second_build_is_known_to_the_loader():
    built = set(Path(eight_lanes.__file__).parents[1].glob("*/*.avx512.*"))
    assert {file.name.split(".")[0] for file in built} in (
        set(),
        {name.rpartition(".")[2] for name in eight_lanes.FILES},
    )


def null_distributions():
    walks = np.random.default_rng(0).standard_t(5, size=(130, 3)).cumsum(axis=0)
    models = [build(test, lags=lags) for test in BOOTSTRAP_TESTS for lags in (2, rule_of(test))]
    models += [quick(BreakADF, n_breaks=2, trim=0.3), quick(PanelADF, statistic="cips")]
    return [model.test(data_for(type(model), walks)).null_distribution for model in models]


def rule_of(test):
    return REGISTRY[test].lag_rule


@ignore_notes
@pytest.mark.skipif(N_LANES != 8, reason="needs AVX-512")
def test_four_lanes_give_the_same_bits_as_eight():
    script = (
        "import pickle, sys, test_vector_paths as t; "
        "sys.stdout.buffer.write(pickle.dumps((t.N_LANES, t.null_distributions())))"
    )
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"UNITROOT_AVX512": "0", "PYTHONPATH": path}
    command = [sys.executable, "-W", "ignore", "-c", script]
    n_lanes, theirs = pickle.loads(subprocess.check_output(command, env=environment))
    assert n_lanes == 4
    np.testing.assert_array_equal(theirs, null_distributions())
