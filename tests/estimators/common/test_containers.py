"""Each container reaches each test; `tests/data/` has the full list of them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes
from registry import WIDE_TESTS, build

pytestmark = ignore_notes


@pytest.mark.parametrize("test", WIDE_TESTS)
def test_containers_give_the_same_result(walks, test):
    frame = pd.DataFrame(walks, pd.date_range("2001", periods=120, freq="MS"), list("abc"))
    columns = {name: frame[name].to_numpy() for name in frame}
    expected = build(test).test(walks)
    for data in (walks.tolist(), np.asfortranarray(walks), columns, pl.DataFrame(columns)):
        np.testing.assert_array_equal(build(test).test(data).pvalue, expected.pvalue)
    newest_first, oldest_first = (build(test).test(data) for data in (frame[::-1], frame))
    np.testing.assert_array_equal(newest_first.pvalue, oldest_first.pvalue)
