"""Every series of the M3 competition gets a page that agrees with itself."""

import pytest
from consistency import assert_all_consistent

from studies.processes import dated
from studies.twins import source

PARTS = 4


@pytest.mark.slow
@pytest.mark.parametrize("part", range(PARTS))
def test_every_page_is_consistent(part):
    series = {number: dated(*source(number)) for number in range(1 + part, 3004, PARTS)}
    pages = assert_all_consistent(series)
    assert sum(page.conclusion == "unclear" for page in pages) <= len(pages) / 3
