"""Screening out the far rows changes the speed of a hybrid LAD replicate, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ignore_notes, quick
from hypothesis import given, settings
from hypothesis import strategies as st

from unitroot import LADVAR, HybridLAD, PanelLAD
from unitroot._core.lad.hybrid import HybridLADKernel
from unitroot._core.replicates.kernel import Status
from unitroot._engine.driver import WEIGHT_LAWS, draw_key
from unitroot._models.regression import lad_screening
from unitroot._models.regression.lad_design import hybrid_design
from unitroot.simulate import Autoregression, Cauchy, Normal, Skewed, VarianceBreak

pytestmark = ignore_notes
COUNT = 60


def design_of(y, **options):
    return hybrid_design(HybridLAD(**options).fit(y)._fits[0].model, "regression")


def run(design, law="rademacher"):
    kernel, shifts = HybridLADKernel(design, WEIGHT_LAWS[law], 1), np.empty((COUNT, 1))
    assert kernel.run(draw_key(0), 0, shifts) == Status.SOLVED
    return shifts, kernel


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-12)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(1500, 2500),
    steps=st.sampled_from([Normal(), Cauchy(), Skewed(), VarianceBreak()]),
    phi=st.sampled_from([0, -0.5]),
    decimals=st.sampled_from([1, 10]),
    trend=st.sampled_from(["n", "c", "ct"]),
    lags=st.integers(0, 7),
    law=st.sampled_from(list(WEIGHT_LAWS)),
)
def test_screened_replicates_are_the_same(seed, n, steps, phi, decimals, trend, lags, law):
    y = Autoregression(n, phi=phi, steps=steps)(np.random.default_rng(seed)).round(decimals)
    design = design_of(y, trend=trend, lags=lags)
    screened = lad_screening.screened(design)
    assert screened.screen is not None
    assert_same(run(screened, law)[0], run(design, law)[0])


@pytest.mark.parametrize("standard_errors", [0.02, 0.5, 2])
def test_too_narrow_a_screen_falls_back_on_all_rows(rng, monkeypatch, standard_errors):
    monkeypatch.setattr(
        "unitroot._models.regression.lad_screening.SCREEN_STANDARD_ERRORS", standard_errors
    )
    design = design_of(Autoregression(1003)(rng), lags=2)
    shifts, kernel = run(lad_screening.screened(design))
    assert kernel.screen_misses > 0
    assert_same(shifts, run(design)[0])


@pytest.mark.parametrize("row", [0, 500, -1])
def test_one_wrong_side_is_noticed_wherever_it_is(rng, row):
    design = lad_screening.screened(design_of(Autoregression(1003)(rng), lags=1))
    sides = design.screen.sides.copy()
    sides[np.flatnonzero(sides)[row]] *= -1
    shifts, kernel = run(replace(design, screen=replace(design.screen, sides=sides)))
    assert kernel.screen_misses == COUNT
    assert_same(shifts, run(design)[0])


@pytest.mark.parametrize("steps", [Normal(), Cauchy()], ids=repr)
def test_the_screen_spares_most_of_the_rows(rng, steps):
    design = design_of(Autoregression(10_000, steps=steps)(rng), lags=2)
    assert run(lad_screening.screened(design))[1].rows_scanned < run(design)[1].rows_scanned / 3


def test_panels_and_vector_autoregressions_are_the_same(rng, monkeypatch):
    data = rng.standard_t(4, size=(1500, 2)).cumsum(axis=0)
    unbalanced = data.copy()
    unbalanced[:200, 1] = np.nan

    def answers():
        wald = quick(PanelLAD, lags=[0, 2], statistic="wald").test(data)
        mean = quick(PanelLAD, lags=1, statistic="group-mean").test(unbalanced)
        intervals = quick(LADVAR, lags=1).fit(data).conf_int()
        return np.concatenate([wald.null_distribution, mean.null_distribution, intervals.ravel()])

    screened = answers()
    monkeypatch.setattr("unitroot._models.regression.lad_screening.SCREEN_LARGEST_SHARE", 0)
    assert_same(screened, answers())
