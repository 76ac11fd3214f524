from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, quick
from registry import LEVEL_TESTS

from unitroot import (
    BootstrapHEGY,
    BootstrapLAD,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    EngleGranger,
    HybridADF,
    PanelADF,
    PanelLAD,
    SetarRBB,
    diagnose,
    sensitivity,
)

pytestmark = ignore_notes
NOT_MATHS = r"US$ \frac{ per EU$"


@pytest.fixture
def ax():
    figure, ax = plt.subplots()
    yield ax
    figure.canvas.draw()  # fails if a name was taken for mathematics
    plt.close("all")


@pytest.fixture
def series(walk):
    return pd.Series(walk, name=NOT_MATHS)


# A plain walk would put the seasonal statistic off the scale.
@pytest.mark.parametrize("test", LEVEL_TESTS)
def test_null_distribution(series, test, ax):
    result = quick(test).test(series)
    assert result.plot(ax) is ax
    assert ax.lines[-1].get_xdata()[0] == result.statistic
    region = ax.patches[-1].get_window_extent().transformed(ax.transData.inverted())
    edge = region.x1 if result.tail == "left" else region.x0
    assert edge == pytest.approx(result.critical_values["5%"])


@pytest.mark.parametrize(("test", "regions"), [(BootstrapLAD, 2), (ELUnitRoot, 1)])
def test_two_sided_regions(walk, test, regions, ax):
    quick(test, alternative="two-sided").test(walk).plot(ax)
    assert sum(patch.get_alpha() is not None for patch in ax.patches) == regions


def test_a_dropped_distribution_cannot_be_drawn(walk):
    with pytest.raises(ValueError, match="keep_distribution"):
        quick(HybridADF).test(walk, keep_distribution=False).plot()


@pytest.mark.parametrize("regimes", [2, 3])
def test_threshold_pictures(series, regimes, ax):
    model = SetarRBB(regimes=regimes).fit(pd.DataFrame({"other": -series, NOT_MATHS: series}))
    dashed = [line for line in model.plot_regimes(ax, series=NOT_MATHS).lines if line.is_dashed()]
    assert [line.get_ydata()[0] for line in dashed] == model.thresholds_[1].tolist()
    assert (
        model.plot_profile(series="other").lines[0].get_ydata().max()
        == model.wald_profile_[0].max()
    )
    with pytest.raises(ValueError, match="series must be one of"):
        model.plot_regimes()


def test_panel_units(walks, ax):
    result = quick(PanelLAD).test(pd.DataFrame(walks, columns=["a", NOT_MATHS, "c"]))
    drawn = np.concatenate([line.get_xdata() for line in result.plot_units(ax).lines[:-1]])
    assert sorted(drawn) == sorted(result.units["phi"])


def test_likelihood_profile(series, ax):
    model = ELUnitRoot().fit(series)
    roots, ratios = model.plot_profile(ax).lines[0].get_data()
    np.testing.assert_allclose(roots[ratios < 3.84][[0, -1]], model.conf_int(), atol=0.003)


def test_sensitivity(series, ax):
    table = sensitivity(
        quick(SetarRBB), series.to_frame(), {"block_length": [2, 4, 8], "regimes": [2, 3]}
    )
    assert table["block_length"].tolist() == [2, 2, 4, 4, 8, 8]
    assert table["pvalue"][3] == quick(SetarRBB, block_length=4, regimes=3).test(series).pvalue
    np.testing.assert_array_equal(table.plot(ax).lines[1].get_ydata(), table["pvalue"][1::2])


def test_sensitivity_shares_one_seed_even_if_none_is_given(walk):
    first, second = sensitivity(HybridADF(), walk, {"max_lags": [0, 0]})["test_statistic"]
    assert first == second


def test_pictures_of_a_series_are_on_its_dates(series, ax):
    series.index = pd.date_range("2000", periods=150, freq="MS")
    series.iloc[100:] += 2 * 1.1 ** np.arange(50)
    bubbles, breaks = quick(BubbleADF).fit(series), quick(BreakADF).fit(series)
    figures = [bubbles.plot_episodes(ax), breaks.plot_break(), breaks.test().plot_break()]
    for drawn in (*figures, SetarRBB().fit(series).plot_regimes(), diagnose(series).plot().axes[0]):
        np.testing.assert_array_equal(drawn.lines[0].get_xdata(), series.index)
        drawn.figure.canvas.draw()
    assert len(ax.patches) == len(bubbles.test().episodes["start"]) > 0
    with pytest.raises(ValueError, match="result of BubbleADF"):
        breaks.test().plot_episodes()


def test_frequencies(series, ax):
    model = quick(BootstrapHEGY, period=12).fit(series)
    drawn = np.concatenate([line.get_ydata() for line in model.plot_frequencies(ax).lines[:-1]])
    assert sorted(drawn) == sorted(model.test().frequencies["pvalue"])


def test_unit_labels_do_not_overlap(rng):
    ax = quick(PanelADF).test(rng.normal(size=(30, 30)).cumsum(axis=0)).plot_units()
    ax.figure.canvas.draw()
    for labels in (ax.get_yticklabels(), ax.get_xticklabels()):
        boxes = [label.get_window_extent() for label in labels]
        assert not any(box.overlaps(other) for box, other in pairwise(boxes))
    plt.close("all")


def test_the_users_own_line_keeps_its_colour(walks):
    ax = plt.subplots()[1]
    (line,) = ax.plot([0, 1], color="green")
    EngleGranger().fit(walks).plot_spread(ax)
    assert line.get_color() == "green"
