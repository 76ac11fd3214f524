"""Asks the built site's own search for the field's usual terms: a part of `make docs`."""

import json
import sys
from pathlib import Path

from py_mini_racer import MiniRacer

FIRST_RESULTS = 3
PAGES = {
    "choosing": "stationarity, Dickey-Fuller, heteroskedasticity, heavy tails, half-life, "
    "mean reversion",
    "tables": "order of integration, first difference, LaTeX, ADF, DF-GLS, Phillips-Perron, KPSS, "
    "Ng-Perron",
    "founding": "threshold autoregression, SETAR, empirical likelihood, hybrid bootstrap, "
    "infinite variance",
    "data": "missing values, long table",
    "seasons": "seasonality, seasonal unit root, HEGY, seasonal difference",
    "breaks": "structural break, Zivot-Andrews, Lee-Strazicich, Lumsdaine-Papell",
    "bubbles": "bubble, GSADF, monitoring, PSY",
    "cointegration": "cointegration, Johansen trace, Engle-Granger, VECM, error correction",
    "pairs": "pairs trading, hedge ratio",
    "panels": "panel unit root, cross-sectional dependence, CIPS, Levin-Lin-Chu, Im-Pesaran-Shin",
    "many-series": "multiple testing, false discovery rate, Dask",
    "pipelines": "differencing, ARIMA, sktime",
    "searches": "grid search, rolling window",
    "migrating": "adfuller, coint_johansen, zivot_andrews, ca.jo, ur.df, purtest, boot_union, "
    "ndiffs, radf, dfuller, xtunitroot, vecrank",
}
# What the scripts expect of a browser.
BROWSER = "var window = globalThis, _ = (text) => text, _ready = () => {};"
BROWSER += "var document = {getElementById: () => null};"
BROWSER += "var localStorage = {setItem() {}}, SPHINX_HIGHLIGHT_ENABLED = false;"


def faults(site):
    engine = MiniRacer()
    engine.eval(BROWSER)
    for script in ("_static/language_data.js", "_static/searchtools.js", "searchindex.js"):
        engine.eval((site / script).read_text("utf-8") + ";0")
    for page, terms in PAGES.items():
        for term in terms.split(", "):
            results = f"Search._performSearch(...Search._parseQuery({json.dumps(term)}))"
            found = json.loads(engine.eval(f"JSON.stringify({results}.map((each) => each[0]))"))
            first = list(dict.fromkeys(reversed(found)))[:FIRST_RESULTS]
            if page not in first:
                yield f"A search for {term!r} leads to {first}, and not to {page!r}."
    engine.close()


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
