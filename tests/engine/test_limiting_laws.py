"""Asymptotic p-values, against other packages' and the published tables."""

import numpy as np
import pytest
from arch.unitroot import DFGLS, PhillipsPerron
from helpers import ignore_notes, quick
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.coint_tables import c_sja, c_sjt
from statsmodels.tsa.stattools import adfuller, coint

from studies.processes import cointegrated, series
from unitroot import BootstrapADF, BootstrapKPSS, EngleGranger, HybridADF, Johansen
from unitroot._engine.limiting_laws import tabulated

pytestmark = ignore_notes
LEVELS = (0.1, 0.05, 0.01)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_t_ratios_have_mackinnons_laws(trend):
    for count in range(1, 7):
        theirs = [
            mackinnonp(tabulated("t", trend, count).critical(a), trend, count) for a in LEVELS
        ]
        np.testing.assert_allclose(theirs, LEVELS, atol=0.003)


@pytest.mark.parametrize(("statistic", "table"), [("trace", c_sjt), ("max-eigenvalue", c_sja)])
@pytest.mark.parametrize(("trend", "order"), [("n", -1), ("drift", 0)])
def test_rank_statistics_have_statsmodels_laws(statistic, table, trend, order):
    for count in range(1, 13):
        ours = list(map(tabulated(statistic, trend, count).pvalue, table(count, order)))
        np.testing.assert_allclose(ours, LEVELS, atol=0.005)


@pytest.mark.parametrize(
    ("law", "critical"),
    [
        (("trace", "c", 2), 20.26),  # MacKinnon, Haug and Michelis (1999)
        (("trace", "ct", 4), 63.88),
        (("kpss", "c"), 0.463),  # Kwiatkowski, Phillips, Schmidt and Shin (1992)
        (("kpss", "ct"), 0.146),
        (("coefficient", "n"), -8.1),  # Ng and Perron (2001)
        (("msb", "n"), 0.233),
        (("mpt", "n"), 3.17),
        (("msb", "gls ct"), 0.168),
        (("mpt", "gls ct"), 5.48),
    ],
)
def test_published_critical_values(law, critical):
    assert tabulated(*law).pvalue(critical) == pytest.approx(0.05, abs=0.01)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_each_test_takes_its_own_law(rng, trend):
    y, X = series(300, phi=-0.04)(rng), cointegrated(300, 3, 1, phi=-0.06)(rng)
    for test, options, data, theirs in (
        (BootstrapADF, {"detrend": "ols"}, y, adfuller(y, 1, trend, None)[1]),
        (BootstrapADF, {"statistic": "phillips-perron"}, y, PhillipsPerron(y, 1, trend).pvalue),
        (EngleGranger, {}, X, coint(X[:, 0], X[:, 1:], trend, maxlag=1, autolag=None)[1]),
        (BootstrapADF, {}, y, DFGLS(y, 1, trend).pvalue),
    ):
        ours = quick(test, trend=trend, lags=1, **options).test(data).asymptotic_pvalue
        assert ours == pytest.approx(theirs, abs=0.01)


def test_where_there_is_no_textbook_law(walk, walks):
    assert quick(HybridADF).test(walk).asymptotic_pvalue is None
    assert "asymptotic_pvalue" not in quick(Johansen, statistic="weighted-trace").test(walks).ranks
    results = quick(BootstrapKPSS).test(walks)
    assert np.isfinite(results.asymptotic_pvalue).all()
    assert np.isnan(results.adjust().asymptotic_pvalue).all()


def test_the_page_says_why_the_verdicts_differ(rng):
    draw = cointegrated(100, 4, 0, "variance break")
    page = " ".join(str(quick(Johansen, trend="drift").test(draw(rng))).split())
    assert "which would reject. But on replicates of these data" in page
    assert "The asymptotic p-values would give rank" in page
