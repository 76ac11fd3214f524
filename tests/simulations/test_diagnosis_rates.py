"""How often `diagnose` raises a false alarm, and how often its half-life's interval covers."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import margin, shares

from studies import front_door
from studies.processes import two_roots
from unitroot import diagnose

pytestmark = [ignore_notes, pytest.mark.slow]


def test_clean_walks_get_a_clean_page():
    found = shares(front_door.page, 400, n=120)
    assert found["called stationary"] <= 0.065 + margin(400)
    assert found["any finding"] <= 0.15


@pytest.mark.parametrize("kind", front_door.KINDS)
def test_the_half_life_is_covered(kind):
    trials, rng, draw = 250, np.random.default_rng(0), two_roots(250, 0.9, **front_door.KINDS[kind])
    pages = diagnose(np.column_stack([draw(rng) for _ in range(trials)]), random_state=0)
    truth = np.log(0.5) / np.log(0.9)
    covered = np.mean([page.half_life[1] <= truth <= page.half_life[2] for page in pages])
    assert 0.92 - margin(trials, 0.08) <= covered <= 0.98 + margin(trials, 0.02)
