"""Statistics on the logs of the US macro data, computed independently by brute force."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import ignore_notes

import unitroot

ROWS = json.loads(Path(__file__).with_name("reference_values.json").read_text())


@ignore_notes
@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['estimator']}-{row['statistic']}")
def test_reference_value(row):
    macro, names = unitroot.datasets.load_macro(), row["log_of"]
    data = macro[names] if isinstance(names, str) else np.column_stack([macro[n] for n in names])
    draws = {"n_resamples": 19_999, "random_state": 0} if "pvalue" in row else {}
    result = getattr(unitroot, row["estimator"])(**row["params"], **draws).test(np.log(data))
    assert result.statistic == pytest.approx(row["statistic"], rel=1e-7)
    if "pvalue" in row:
        assert result.pvalue == pytest.approx(row["pvalue"], abs=0.02)
