"""Sizes of the panel tests, and error rates in selecting units."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import assert_costly_size, assert_size, margin, shares

from studies import panels
from studies.processes import late_factor
from unitroot import PanelADF, PanelLAD
from unitroot.simulate import CommonFactor, Panel, VectorGARCH

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize(
    ("steps", "units", "trials"),
    [
        (CommonFactor(), 2, 600),
        (VectorGARCH(), 5, 400),
        (VectorGARCH(), 20, 200),
        (CommonFactor(), 50, 100),
    ],
    ids=repr,
)
def test_panels(rng, steps, units, trials):
    estimator, process = (
        PanelLAD(lags=0, n_resamples=39, random_state=rng),
        Panel(100, units, steps=steps, level=100),
    )
    rejections = [
        [r.reject for r in estimator.test_all(process(rng)).values()] for _ in range(trials)
    ]
    pooled, sum_squares, wald, group_mean = np.mean(rejections, axis=0)
    assert max(pooled, sum_squares, wald, group_mean) <= 0.07 + margin(trials)
    assert min(pooled, group_mean) >= 0.03 - margin(trials)


def test_whole_lad_panels_with_chosen_lags():
    assert_size(PanelLAD(), Panel(60, 30), 300, low=0.0, high_at_1=0.01)


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (PanelADF(), Panel(8, 10, steps=panels.STEPS["variance break"])),
        (PanelADF(statistic="group-mean"), Panel(40, 5, steps=panels.STEPS["common factor"])),
        (PanelADF(bootstrap="dependent-wild"), Panel(60, 6, steps=late_factor)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_least_squares_panels(estimator, process):
    assert_costly_size(estimator, process)


def test_selection_holds_its_rates_and_beats_adjusted_pvalues():
    found = shares(panels.selections, 120, n_reverting=8)
    assert max(found["stepdown: any false"], found["fdr: false share"]) <= 0.05 + margin(120)
    assert found["stepdown: found"] > found["Holm: found"]
    assert found["fdr: found"] > found["Benjamini-Yekutieli: found"]


def test_cips_under_a_common_factor():
    # Its size is near the band's lower end, so it needs more trials, whose margin is narrower.
    panel = Panel(30, 10, steps=CommonFactor())
    assert_size(PanelADF(statistic="cips"), panel, 2000, low=0.038, high=0.062)
