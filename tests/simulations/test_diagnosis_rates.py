"""How often `diagnose` raises a false alarm."""

import pytest
from helpers import ignore_notes
from sizes import margin, shares

from studies import front_door

pytestmark = [ignore_notes, pytest.mark.slow]


def test_clean_walks_get_a_clean_page():
    found = shares(front_door.page, 400, n=120)
    assert found["wrong verdict"] <= 0.065 + margin(400)
    assert found["any finding"] <= 0.15
