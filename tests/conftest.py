import os
import signal

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def walk(rng):
    return rng.standard_t(5, size=150).cumsum()


@pytest.fixture
def walks(rng):
    return (rng.standard_t(5, size=(120, 3)) + rng.normal(size=(120, 1))).cumsum(axis=0)


@pytest.fixture(autouse=True, scope="session")
def hear_ctrl_c():
    """A shell's background jobs ignore it, and then the tests of it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
