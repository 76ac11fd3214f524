"""Sizes of the tests for cointegration."""

import pytest
from helpers import ignore_notes
from sizes import assert_costly_size

from studies.processes import related_walks
from unitroot import EngleGranger, Johansen

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (EngleGranger(), related_walks(100, 2, "variance break")),
        (EngleGranger(), related_walks(100, 5, drift=0.3)),
        (EngleGranger(period=12), related_walks(100, 2)),
        (Johansen(), related_walks(100, 4, "variance break")),
        (Johansen(trend="ct"), related_walks(100, 3, "t(3)", drift=0.3)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_size(estimator, process):
    assert_costly_size(estimator, process)
