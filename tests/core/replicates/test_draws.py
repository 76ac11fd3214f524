import numpy as np
import oracles
import pytest
from scipy import stats

from unitroot._core.replicates.null_model import Scheme, SeriesRebuilder
from unitroot._engine.driver import WEIGHT_LAWS, draw_key
from unitroot._models.null.null_model import NullModel, centre_for_blocks

KEY = draw_key(0)


@pytest.mark.parametrize("replicate", [0, 1, 2**40])
def test_the_generator_is_numpys_philox(replicate):
    words = np.random.Philox(key=np.array(KEY, np.uint64), counter=[0, replicate, 0, 0]).random_raw(
        10
    )
    bits = np.unpackbits(words.astype("<u8").view(np.uint8), bitorder="little")
    np.testing.assert_array_equal(oracles.weights(replicate, 640), 2.0 * bits)


@pytest.mark.parametrize("law", WEIGHT_LAWS)
def test_weights_have_mean_and_variance_one(law):
    weights = oracles.weights(0, 1_000_001, law)
    assert weights.min() >= 0
    assert weights.mean() == pytest.approx(1, abs=0.004)
    assert weights.var() == pytest.approx(1, abs=0.025)


def test_weights_follow_their_laws():
    lognormal = stats.lognorm(np.sqrt(np.log(2)), scale=2**-0.5)
    assert stats.kstest(oracles.weights(0, 50_000, "lognormal"), lognormal.cdf).pvalue > 0.001
    assert stats.kstest(oracles.weights(0, 50_000, "exponential"), "expon").pvalue > 0.001
    assert stats.skew(oracles.weights(0, 200_000, "mammen")) == pytest.approx(1, abs=0.03)
    mixture = oracles.weights(0, 200_000, "mixture")
    assert [np.mean(mixture == 0), np.mean(mixture == 2)] == pytest.approx([0.25, 0.25], abs=0.005)


def drawn_steps(model, count=3000):
    kernel = SeriesRebuilder(model)
    return np.diff([kernel.rebuilt_series(KEY, b) for b in range(count)])


@pytest.mark.parametrize(("scheme", "values"), [(Scheme.INDEPENDENT, 7), (Scheme.SYMMETRIC, 14)])
def test_every_residual_is_drawn_equally_often(scheme, values):
    found, counts = np.unique(
        drawn_steps(NullModel(scheme, np.arange(1.0, 8), 10, 0.0)), return_counts=True
    )
    assert len(found) == values
    assert set(np.abs(found)) == set(range(1, 8))
    assert stats.chisquare(counts).pvalue > 0.001


def test_every_block_is_drawn_whole_and_equally_often():
    steps = drawn_steps(NullModel(Scheme.BLOCKS, np.arange(10.0), 9, 0.0, block_length=3))
    starts = steps[:, ::3]
    np.testing.assert_array_equal(steps, (starts[..., None] + np.arange(3)).reshape(-1, 9)[:, :8])
    found, counts = np.unique(starts, return_counts=True)
    assert found.tolist() == list(range(8))
    assert stats.chisquare(counts).pvalue > 0.001


def test_centring_makes_the_mean_block_zero(rng):
    blocks = np.lib.stride_tricks.sliding_window_view(centre_for_blocks(rng.random(30), 4), 4)
    assert blocks.mean() == pytest.approx(0, abs=1e-15)


def test_wild_steps_keep_their_places_and_are_recoloured(rng):
    residuals, steps = rng.normal(size=99), [0.0, 0.0]
    for shock in residuals * (oracles.weights(5, 99) - 1):
        steps.append(shock + 0.5 * steps[-1] - 0.2 * steps[-2])
    model = NullModel(Scheme.WILD, residuals, 100, 7.0, np.array([0.5, -0.2]))
    np.testing.assert_allclose(
        SeriesRebuilder(model).rebuilt_series(KEY, 5), 7 + np.cumsum(steps[1:])
    )
