import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import real_series as real
from helpers import no_warnings

import unitroot
from unitroot import AdaptiveADF, diagnose
from unitroot.datasets import load_macro

pytestmark = no_warnings


@pytest.mark.parametrize(
    ("load", "order", "words"),
    [
        (real.nile, 1, ["break is likely after 1898"]),
        (real.air_passengers, 1, ["Growth calls for logs", "season of period 12"]),
        (real.lynx, 0, ["logs"]),
        (lambda: real.us("realgdp"), 1, ["Growth calls for logs"]),
        (lambda: real.us("unemp"), 1, ["Neither test rejects"]),
        (real.stock_index, 1, ["Shifting volatility"]),
        (real.stock_returns, 0, ["Heavy tails", "Shifting volatility"]),
        (real.oil_prices, 1, ["290 missing", "Heavy tails"]),
    ],
)
def test_real_series_and_their_next_calls(load, order, words):
    y = load()
    page = diagnose(y, random_state=0)
    assert page.order == order
    assert all(word in " ".join(str(page).split()) for word in words)
    for finding in page.findings:
        call = finding.partition("Next")[2].partition(": ")[2]
        assert eval(call, vars(unitroot) | {"np": np, "y": y.dropna().iloc[:1000]}) is not None


def test_the_verdict_is_that_of_one_fixed_test(walk):
    page = diagnose(walk, alpha=0.1, random_state=3)
    assert tuple(page.result) == tuple(AdaptiveADF(trend="auto", random_state=3).test(walk))
    assert page.verdict == page.result.verdict == "unit root not rejected at the 10% level"
    assert json.loads(json.dumps(page.to_dict()))["order"] == 1
    assert str(pickle.loads(pickle.dumps(page))) == str(page)


def test_spikes_few_rows_a_second_root_and_an_undated_season(rng):
    y = rng.normal(size=200).cumsum()
    assert (
        "(row 50)" in diagnose(np.where(np.arange(200) == 50, -999, y), random_state=0).findings[0]
    )
    assert "Too few rows" in diagnose(y[:25], random_state=0).findings[0]
    assert diagnose(y.cumsum(), random_state=0).order == 2
    assert (
        "diagnose(y, period=4)"
        in diagnose(y + np.tile([5, 0, 0, -5], 50), random_state=0).findings[0]
    )


def test_many_series_get_a_row_each():
    frame = (
        load_macro(as_frame=True)[["realgdp", "infl"]]
        .rename(columns={"infl": "<b>$x^{$"})
        .assign(flat=1.0)
    )
    pages = diagnose(frame, random_state=0, n_jobs=2)
    assert pages["realgdp"].to_dict() == diagnose(frame["realgdp"], random_state=0).to_dict()
    assert pages.to_frame().index.tolist() == ["realgdp", "<b>$x^{$"]
    assert "Skipped: Series 'flat' is constant" in str(pages)
    for shown in (pages, pages[1]):
        assert "<b>" not in shown._repr_html_()
        shown.plot().canvas.draw()
    plt.close("all")
