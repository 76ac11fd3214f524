"""The search for the slow root's interval, against plain NumPy on the same scores."""

from typing import NamedTuple

import numpy as np
import pytest

from unitroot._core.description.slow_root import penalise, search


class Grid(NamedTuple):
    roots: np.ndarray
    seconds: np.ndarray
    angles: np.ndarray
    thetas: np.ndarray


COARSE = Grid(
    np.concatenate([[0], 1 - np.geomspace(0.9, 0.01, 14), [1]]),
    np.arange(-4, 5) / 4.7,
    np.geomspace(0.1, 2.8, 5),
    np.arange(-3, 7) / 7,
)


def penalties(grid, charge, most_terms):
    roots = grid.roots[:, None, None]
    seconds = np.append(grid.seconds, np.full(len(grid.angles), np.nan))[:, None]
    further = (seconds != 0).astype(int) + (grid.thetas != 0)
    excluded = (seconds > roots) | (np.isnan(seconds) & ((roots == 0) | (roots == 1)))
    charges = charge * (further == 2) + charge * ((roots > 0) | (further > 0))
    return np.where(excluded | (further > most_terms), np.inf, charges)


def zoom(points, at, count, lowest, highest):
    if not at.size:
        return points[:0]
    gaps = np.diff(points) if len(points) > 1 else np.full(1, 0.01)
    steps = 2 * np.minimum(np.append(gaps[0], gaps), np.append(gaps, gaps[-1]))
    low, high = (points - steps)[at.min()], (points + steps)[at.max()]
    return np.linspace(max(low, lowest), min(high, highest), count)


def crossing(roots, excess, inside, outside):
    if not 0 <= outside < len(roots):
        return roots[inside]
    share = excess[inside] / (excess[inside] - excess[outside])
    return roots[inside] + share * (roots[outside] - roots[inside])


def plain_search(grid, scores, score_axes, drop):
    for zooms in range(6):
        top = scores.max()
        excess = scores.max(axis=(1, 2)) - (top - drop)
        inside = np.flatnonzero(excess >= 0)
        thetas = grid.thetas[scores.max(axis=(0, 1)) >= top - drop]
        is_fine = np.ptp(inside) >= 8 or grid.roots[inside[-1]] == 0
        if zooms == 5 or (is_fine and (len(thetas) >= 4 or not thetas.any())):
            break
        root, second, theta = np.nonzero(scores >= top - drop - 3)
        n_real = len(grid.seconds)
        grid, scores = score_axes(
            zoom(grid.roots, root, 30, 0, 1),
            np.union1d(zoom(grid.seconds, second[second < n_real], 12, -0.99, 0.99), 0),
            zoom(grid.angles, second[second >= n_real] - n_real, 12, 1e-6, np.pi),
            np.union1d(zoom(grid.thetas, theta, 20, -0.99, 1 - 1e-6), 0),
        )
    low = crossing(grid.roots, excess, inside[0], inside[0] - 1)
    high = crossing(grid.roots, excess, inside[-1], inside[-1] + 1)
    return grid, scores, top, (grid.roots[excess.argmax()], low, high)


@pytest.mark.parametrize("inflation", [1.0, 1.7])
@pytest.mark.parametrize("most_terms", [1, 2])
def test_penalties(rng, inflation, most_terms):
    charges = penalties(COARSE, 2.3, most_terms)
    scores = rng.normal(size=charges.shape)
    expected = scores / inflation - charges
    penalise(scores, COARSE, inflation, 2.3, most_terms)
    np.testing.assert_array_equal(scores, expected)


@pytest.mark.parametrize("sharpness", [1, 1e2, 1e4, 1e12])
@pytest.mark.parametrize("most_terms", [1, 2])
@pytest.mark.parametrize("theta", [-0.6, 0, 0.97])
@pytest.mark.parametrize("second", [-0.5, 0, 0.3, 3.2], ids=["negative", "0", "positive", "cycle"])
@pytest.mark.parametrize("root", [0, 0.83, 1])
def test_the_search(root, second, theta, most_terms, sharpness):
    def score_axes(*axes):
        grid = Grid(*axes)
        seconds = np.append(grid.seconds, 2 + grid.angles)[:, None]
        distances = (grid.roots[:, None, None] - root) ** 2 + (seconds - second) ** 2
        distances = distances + (grid.thetas - theta) ** 2
        return grid, -sharpness * distances - penalties(grid, 2.3, most_terms)

    grid, scores, *found = search(*score_axes(*COARSE), score_axes, 2.0)
    plain_grid, plain_scores, *expected = plain_search(*score_axes(*COARSE), score_axes, 2.0)
    for axis, plain_axis in zip(grid, plain_grid, strict=True):
        np.testing.assert_array_equal(axis, plain_axis)
    np.testing.assert_array_equal(scores, plain_scores)
    assert found == expected


def test_scores_that_cannot_be_searched_are_refused():
    scores = np.zeros_like(penalties(COARSE, 1, 2))
    with pytest.raises(ValueError, match="each point"):
        search(COARSE, scores[1:], None, 2.0)
    with pytest.raises(ValueError, match="finite"):
        search(COARSE, scores + np.nan, None, 2.0)
    with pytest.raises(ValueError, match="negative"):
        search(COARSE, scores, None, -1.0)
