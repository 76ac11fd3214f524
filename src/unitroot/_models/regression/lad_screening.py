"""Choosing the rows that decide a hybrid LAD replicate.

The choice sets only the speed: the kernel checks it, and falls back on all the rows.
"""

from dataclasses import replace

import numpy as np

from ..._constants import tolerances
from ..._core.least_squares.gram_schmidt import orthonormal_basis
from ..._core.types import Floats
from .autoregression import solve_lad
from .lad_design import HybridDesign, Screen

SCREEN_STANDARD_ERRORS = 4.0  # how far a replicate may move a row's fit
SCREEN_WALK_LEVERAGE = 3.5  # of a rebuilt column, against an ordinary one's
SCREEN_OUTLYING_LEVERAGE = 0.01
SCREEN_LARGEST_SHARE = 0.5


def _leverage(regressors: Floats) -> Floats:
    """Each row's leverage once the outlying rows are damped, since a replicate may drop those."""
    damping = np.ones(regressors.shape[1])
    for _ in range(3):
        leverage = (orthonormal_basis(regressors * np.sqrt(damping)) ** 2).sum(axis=0) / damping
        damping = SCREEN_OUTLYING_LEVERAGE / np.maximum(leverage, SCREEN_OUTLYING_LEVERAGE)
    return leverage


def screened(design: HybridDesign) -> HybridDesign:
    """The design with a screen, if it is long enough to gain from one."""
    fixed, response, n = design.fixed, design.response, len(design.response)
    walks = SCREEN_WALK_LEVERAGE * len(design.shocks) / n
    if SCREEN_STANDARD_ERRORS * (walks + len(fixed) / n) ** 0.5 > SCREEN_LARGEST_SHARE:
        return design
    # The share of the residuals within a fit's standard error of zero is the root of its leverage.
    reach = SCREEN_STANDARD_ERRORS * np.sqrt(walks + _leverage(fixed))
    residuals = response - solve_lad(fixed, response)[0] @ fixed
    distance = np.abs(residuals) / reach
    rounding = tolerances.TIE * distance.mean()  # the many zero residuals of tied data are all near
    is_near = distance <= np.quantile(distance, np.minimum(reach, 1).mean()) + rounding
    if is_near.mean() > SCREEN_LARGEST_SHARE:
        return design
    rows = np.flatnonzero(is_near).astype(np.intc)
    near = HybridDesign(
        0, design.shocks.take(rows, axis=1), fixed.take(rows, axis=1), response[rows], design.start
    )
    return replace(design, screen=Screen(rows, near, np.sign(residuals) * ~is_near))
