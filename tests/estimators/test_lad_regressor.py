import numpy as np
import oracles
import pytest

from unitroot import LADRegressor, UnitRootWarning


def test_regressor_weights_act_as_repeats_and_warm_starts_agree(rng):
    X, y, counts = 1e9 + rng.normal(size=(80, 2)), rng.normal(size=80), rng.integers(0, 4, 80)
    repeated = LADRegressor().fit(X.repeat(counts, axis=0), y.repeat(counts))
    weighted = LADRegressor(warm_start=True).fit(X, -y).fit(X, y, sample_weight=counts)
    np.testing.assert_allclose(weighted.coef_, repeated.coef_)
    centred = np.column_stack([np.ones(80), X - 1e9])
    np.testing.assert_allclose(weighted.coef_, oracles.lad(centred, y, 1.0 * counts)[1:])


def test_regressor_takes_unaligned_arrays(rng):
    """The sanitizer would stop a kernel that read these in place."""
    packed = np.zeros(30, dtype=[("flag", "u1"), ("X", "f8", 2), ("y", "f8")])
    X, y = packed["X"], packed["y"] = rng.normal(size=(30, 2)), rng.normal(size=30)
    found = LADRegressor().fit(packed["X"], packed["y"])
    np.testing.assert_array_equal(found.coef_, LADRegressor().fit(X, y).coef_)


def test_regressor_reports_its_rank(rng):
    x = rng.normal(size=50)
    with pytest.warns(UnitRootWarning, match="rank 2, not 4"):
        model = LADRegressor().fit(np.column_stack([x, 3 * x + 1, np.full(50, 0.1)]), 2 * x)
    assert model.rank_ == 2
    np.testing.assert_allclose(model.coef_, [2, 0, 0])


@pytest.mark.parametrize(
    ("y", "weights", "message"),
    [
        (np.array([1, np.nan, 3]), [1, 0, 1], "NaN"),
        (np.ma.masked_equal([1.0, 2, 3], 2), None, "masked"),
        (np.arange(3.0), [1, -1, 1], "got -1.0 at row 1"),
        (np.arange(3.0), [0, 0, 0], "zero"),
    ],
)
def test_regressor_refuses_bad_data(y, weights, message):
    with pytest.raises(ValueError, match=message):
        LADRegressor().fit(np.arange(3.0)[:, None], y, sample_weight=weights)


def test_the_column_limit_is_stated():
    with pytest.raises(ValueError, match="10,001 columns, beyond the limit of 10,000"):
        LADRegressor().fit(np.ones((3, 10_001)), np.ones(3))
