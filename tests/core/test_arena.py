"""A write past the end of scratch memory must raise an error, and must not end the process."""

import re
from pathlib import Path

import numpy as np
import pytest
from helpers import ignore_notes, quick

from unitroot import BootstrapADF, HybridADF, HybridLAD, Johansen, PanelADF, PanelLAD
from unitroot._core.lad.panel import WaldForm
from unitroot._core.least_squares.cips import CipsKernel
from unitroot._core.least_squares.hybrid import HybridLSKernel
from unitroot._core.random.draws import WeightLaw
from unitroot._core.replicates.rebuilding import RebuildingKernel
from unitroot._core.support.arena import GUARD_BYTES, GUARDS_ARE_POISONED, _fill_block, _overrun
from unitroot._engine.driver import Bootstrap

REPORT = "bug in unitroot, and the result is void. Please report it"
overruns = pytest.mark.skipif(GUARDS_ARE_POISONED, reason="AddressSanitizer would end the process")


@pytest.mark.parametrize("n_bytes", [0, 1, 60, 64, 100_000])
def test_a_block_may_be_filled(n_bytes):
    assert _fill_block(n_bytes, n_bytes) == n_bytes


@overruns
@pytest.mark.parametrize("excess", [1, 64, GUARD_BYTES])
@pytest.mark.parametrize("n_bytes", [0, 1, 60, 64, 100_000])
def test_an_overrun_raises_even_on_a_return(n_bytes, excess):
    with pytest.raises(RuntimeError, match=f"block 2 of 3, {n_bytes:,} bytes.*{REPORT}"):
        _fill_block(n_bytes, n_bytes + excess)


def test_every_arena_is_kept_by_an_object_or_checked_by_a_with_statement():
    core = Path(__file__).parents[2] / "src/unitroot/_core"
    lines = [line for pyx in core.glob("*/*.pyx") for line in pyx.read_text("utf-8").splitlines()]
    allowed = re.compile(r" +(with Arena\(\) as arena:|self\.arena\b.* = Arena\(\))")
    assert [line for line in lines if "Arena()" in line and not allowed.match(line)] == []


@overruns
@ignore_notes
@pytest.mark.parametrize(
    ("test", "options", "n_series", "n_arenas"),
    [
        (HybridADF, {}, 1, 1),
        (HybridLAD, {}, 1, 1),
        (Johansen, {}, 3, 1),
        (BootstrapADF, {}, 1, 3),  # the kernel's, the rebuilder's and the statistic's
        (PanelADF, {"statistic": "cips"}, 3, 4),  # the kernel's, and each unit's rebuilder's
        (PanelLAD, {"statistic": "wald"}, 3, 2),  # the kernel's, and the Wald form's
    ],
)
def test_a_run_checks_every_arena_that_it_uses(rng, monkeypatch, test, options, n_series, n_arenas):
    builders, carry_out = [], Bootstrap.carry_out

    def record(self, plan, stopping=None):
        builders.extend(plan.kernels)
        return carry_out(self, plan, stopping)

    monkeypatch.setattr(Bootstrap, "carry_out", record)
    quick(test, **options).test(rng.normal(size=(80, n_series)).cumsum(axis=0).squeeze())
    assert len(builders[0]().arenas) == n_arenas
    for place in range(n_arenas):
        kernel = builders[0]()
        out = np.empty((9, kernel.width))
        kernel.run((1, 2), 0, out)
        _overrun(kernel.arenas[place])
        with pytest.raises(RuntimeError, match=REPORT):
            kernel.run((1, 2), 0, out)


@overruns
@ignore_notes
def test_a_pass_over_the_sample_checks_its_arena(rng, monkeypatch):
    parts, walk = [], rng.normal(size=80).cumsum()

    def record(*both):
        parts[:] = both
        return RebuildingKernel(*both)

    monkeypatch.setattr("unitroot._models.null.null_model.RebuildingKernel", record)
    quick(BootstrapADF).test(walk)
    rebuilder, statistic = parts
    _, of_rebuilder, of_statistic = RebuildingKernel(rebuilder, statistic).arenas
    cips = CipsKernel([rebuilder] * 2, [np.arange(80)] * 2, [0, 0], [1, 1], 1, 0)
    wald = WaldForm([np.empty((0, 80))], np.eye(1))
    calls = [
        lambda: rebuilder.rebuilt_series((1, 2), 0),
        lambda: statistic.of(walk, 0),
        lambda: statistic.lags_of(walk),
        lambda: cips.of([walk, walk[::-1]]),
        lambda: wald.statistic([walk], np.ones(1)),
    ]
    for call in calls:
        call()
    for arena in of_rebuilder, of_statistic, wald.arena:
        _overrun(arena)
    for call in calls:
        with pytest.raises(RuntimeError, match=REPORT):
            call()


def test_more_designs_than_the_kernel_has_room_for_are_refused():
    with pytest.raises(ValueError, match="one or two designs"):
        HybridLSKernel([None] * 3, 0, 1, WeightLaw.RADEMACHER)
