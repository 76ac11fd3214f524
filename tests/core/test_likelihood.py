import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import optimize

from unitroot._core.likelihood.medians import running_median
from unitroot._core.likelihood.ratio import likelihood_ratio


def primal_ratio(scores):
    """Maximise the likelihood over the probabilities themselves."""
    n = scores.shape[1]
    equations = np.vstack([np.ones(n), scores])
    target = np.append(n, np.zeros(len(scores)))
    found = optimize.minimize(
        lambda p: (-2 * np.log(p).sum(), -2 / p),
        np.ones(n),
        jac=True,
        method="SLSQP",
        bounds=[(1e-9, n)] * n,
        constraints={
            "type": "eq",
            "fun": lambda p: equations @ p - target,
            "jac": lambda p: equations,
        },
        options={"ftol": 1e-12, "maxiter": 500},
    )
    assert np.abs(equations @ found.x - target).max() < 1e-8
    return found.fun


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")  # SLSQP, in old SciPy
@pytest.mark.parametrize("equations", [1, 2, 4])
@pytest.mark.parametrize("offset", [0, 0.3])
def test_ratio_equals_that_of_an_independent_optimiser(rng, equations, offset):
    for _ in range(5):
        scores = np.tanh(rng.normal(size=(equations, 50)) + offset)
        assert likelihood_ratio(scores)[0] == pytest.approx(primal_ratio(scores), rel=1e-6)


@pytest.mark.parametrize("small", [1e-3, 1e-30, 1e-120])
def test_zero_barely_inside_the_hull(small):
    """With two distinct scores the probabilities are known."""
    share = small / (1 + small)
    expected = -2 * (9 * np.log(10 * share / 9) + np.log(10 * (1 - share)))
    assert likelihood_ratio(np.array([[1.0] * 9 + [-small]]))[0] == pytest.approx(expected)


def test_infinite_exactly_when_zero_is_outside_the_hull(rng):
    outside = 0
    for _ in range(300):
        scores = rng.normal(size=(rng.integers(1, 4), 7)) + 0.8
        equations = np.vstack([np.ones(7), scores])
        inside = optimize.linprog(
            np.zeros(7), A_eq=equations, b_eq=np.eye(len(equations))[0]
        ).success
        assert np.isfinite(likelihood_ratio(scores)[0]) == inside
        outside += not inside
    assert 50 < outside < 250


@pytest.mark.parametrize("scores", [[[0, 1, 2]], [[1, -1, 0, 0.5], [0, 0, 1, 2]]])
def test_zero_on_the_boundary_is_infinite(scores):
    assert likelihood_ratio(np.array(scores, dtype=float))[0] == np.inf


def test_repeated_and_empty_equations_change_nothing(rng):
    scores = rng.normal(size=(1, 40))
    padded = np.vstack([scores, 2 * scores, 0 * scores])
    assert likelihood_ratio(padded)[0] == pytest.approx(likelihood_ratio(scores)[0])
    assert likelihood_ratio(0 * scores)[0] == 0


@given(arrays(float, st.integers(1, 60), elements=st.integers(-9, 9)))
def test_running_median(values):
    expected = [np.median(values[: t + 1]) for t in range(len(values))]
    np.testing.assert_array_equal(running_median(values), expected)
