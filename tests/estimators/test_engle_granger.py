import numpy as np
import pandas as pd
from helpers import ignore_notes, quick

from unitroot import EngleGranger

pytestmark = ignore_notes


def test_the_spread_and_its_coefficients(walks):
    walks[:, 0] = (
        5 + 0.1 * np.arange(120) + walks[:, 1:] @ [2, -1] + np.diff(walks[:, 0], prepend=0)
    )
    model = quick(EngleGranger, trend="ct").fit(walks[:100])
    design = np.column_stack([walks[:, 1:], np.ones(120), np.arange(120)])
    coef = np.linalg.lstsq(design[:100], walks[:100, 0], rcond=None)[0]
    np.testing.assert_allclose([*model.coef_, model.intercept_, model.trend_coef_], coef)
    for rows in (slice(20, 30), slice(100, 120)):
        np.testing.assert_allclose(
            model.transform(walks[rows])[:, 0], (walks[:, 0] - design @ coef)[rows]
        )
    assert model.test().verdict == "cointegration found at the 5% level"


def test_every_pair_is_tested_on_its_own_dates(rng, walks):
    frame = pd.DataFrame(walks, columns=list("abc")).assign(
        b=lambda f: f["a"] + rng.normal(size=120)
    )
    frame.loc[:29, "c"] = np.nan
    results = quick(EngleGranger, n_resamples=999).test_pairs(
        frame.assign(twin=2 * frame["a"]), errors="skip"
    )
    assert list(results.skipped) == [("a", "twin")]
    assert tuple(results["a", "c"]) == tuple(
        quick(EngleGranger, n_resamples=999).test(frame[["a", "c"]].dropna())
    )
    rejected = results.adjust("holm").to_frame().query("reject").index
    assert list(rejected) == [("a", "b"), ("b", "twin")]


def test_white_noise_is_found_in_a_spread(rng):
    noises, walk = rng.normal(size=(100, 40)), rng.normal(size=100).cumsum()
    pairs = (np.column_stack([walk + noise, walk]) for noise in noises.T)
    assert np.mean([quick(EngleGranger).test(pair).reject for pair in pairs]) > 0.9
