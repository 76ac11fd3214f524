import numpy as np
import pytest
from helpers import quick
from scipy import stats

from unitroot import HybridADF
from unitroot import simulate as sim

N = 200_000


def autocorrelation(x):
    return np.corrcoef(x[1:], x[:-1])[0, 1]


@pytest.mark.parametrize(
    ("noise", "law"),
    [
        (sim.Normal(), stats.norm),
        (sim.StudentT(5, standardize=True), stats.t(5, scale=0.6**0.5)),
        (sim.Laplace(), stats.laplace),
        (sim.Cauchy(), stats.cauchy),
        (sim.StableTailed(1), stats.cauchy),
        (sim.Skewed(), stats.expon(-1)),
    ],
)
def test_independent_noises(rng, noise, law):
    assert stats.kstest(noise(rng, 20_000), law.cdf).pvalue > 0.001


def test_tail_index(rng):
    tail = np.mean(np.abs(sim.StableTailed(0.5)(rng, N)) > 100)
    assert tail == pytest.approx(2 * stats.cauchy.sf(10), rel=0.05)


def test_dependent_noises(rng):
    assert autocorrelation(sim.ARMA(ar=0.5)(rng, N)) == pytest.approx(0.5, abs=0.01)
    assert autocorrelation(sim.ARMA(ma=-0.5)(rng, N)) == pytest.approx(-0.4, abs=0.01)
    broken = sim.VarianceBreak(0.25, 3)(rng, N)
    assert [broken[: N // 4].std(), broken[N // 4 :].std()] == pytest.approx([1, 3], rel=0.02)
    assert np.corrcoef(sim.CommonFactor(0.3)(rng, (N, 2)).T)[0, 1] == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("size", [50, (50, 2)])
def test_garch_follows_its_recursion(rng, size):
    def signs(rng, size):
        return rng.choice([-1.0, 1.0], size)

    e = sim.GARCH(0.1, 0.2, 0.5, 0.3, signs)(rng, size)
    np.testing.assert_allclose(e[1:] ** 2, 0.1 + (0.7 + 0.3 * (e[:-1] < 0)) * e[:-1] ** 2)


def test_vector_garch_has_its_conditional_variance(rng):
    covariance = np.array([[1, 0.5], [0.5, 2]])
    variance, whitened = covariance, []
    for e in sim.VectorGARCH(covariance=covariance)(rng, (20_000, 2)):
        whitened.append(np.linalg.solve(np.linalg.cholesky(variance), e))
        variance = 0.1 * covariance + 0.7 * np.outer(e, e) + 0.2 * variance
    np.testing.assert_allclose(np.cov(np.transpose(whitened)), np.eye(2), atol=0.04)


def ones(rng, size):
    return np.ones(size)


def test_processes_follow_their_equations(rng):
    series = sim.Autoregression(3, phi=-0.5, steps=ones, level=10, drift=1)(rng)
    assert series.tolist() == [11, 12.5, 13.75]
    assert sim.BandThreshold(4, phi=-0.5, threshold=2, steps=ones)(rng).tolist() == [1, 2, 3, 2.5]
    panel = sim.Panel(3, 2, phi=[0, -0.5], psi=[0.5, 0], steps=ones)(rng)
    assert panel.T.tolist() == [[1, 2.5, 4.25], [1, 1.5, 1.75]]


def test_a_stationary_start(rng):
    process = sim.Autoregression(1, phi=-0.1, start="stationary")
    assert np.var([process(rng) for _ in range(5000)]) == pytest.approx(1 / 0.19, rel=0.06)


def test_rejection_rate_of_a_known_test():
    found = sim.rejection_rate(
        lambda u: u, lambda rng: rng.random(), 4000, alpha=0.2, random_state=0
    )
    assert found.standard_error == pytest.approx(np.sqrt(0.16 / 4000), rel=0.05)
    assert abs(found.rate - 0.2) < 3 * found.standard_error


def test_trials_depend_on_the_seed_and_their_number_alone(capsys):
    process = sim.Autoregression(50)
    few = sim.rejection_rate(quick(HybridADF), process, 5, random_state=1)
    more = sim.rejection_rate(quick(HybridADF), process, 20, random_state=1, verbose=True)
    np.testing.assert_array_equal(few.pvalues, more.pvalues[:5])
    assert "20/20" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (
            lambda: sim.rejection_rate(HybridADF(), lambda rng: np.ones(20)),
            "Trial 0 failed.*constant",
        ),
        (lambda: sim.rejection_rate(HybridADF(), sim.Panel(20, 2)), "tests one series"),
        (lambda: sim.rejection_rate(lambda y: np.nan, sim.Autoregression(20)), "not a p-value"),
        (lambda: sim.rejection_rate(HybridADF(), sim.Autoregression(20), 10**12), "n_trials must"),
        (lambda: sim.Autoregression(20, start="stationary"), "needs -2 < phi < 0"),
        (lambda: sim.VectorGARCH(0.9, 0.2), "must be a positive"),
        (lambda: sim.Panel(20, 3, phi=[0, 0]), "phi must"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(ValueError, match=message):
        action()
