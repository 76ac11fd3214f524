"""Johansen's (1991) estimates under linear restrictions, from one factor or a stack of them.

Relations that are restricted to beta = H phi come from the same reduced rank regression, with the
levels replaced by H' times the levels. Series that do not adjust move to the right-hand side: their
differences are taken out of everything else.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats
from .reduced_rank import ProductMoments


@dataclass(frozen=True)
class Restrictions:
    span: Floats  # H: its columns span the relations that are allowed
    adjusts: NDArray[np.bool_]  # for each series
    rank: int

    @property
    def degrees_of_freedom(self) -> int:
        n_rows, n_free = self.span.shape
        return self.rank * (n_rows - n_free + int((~self.adjusts).sum()))

    def _restricted(self, factor: Floats) -> ProductMoments:
        k, n_adjusting = len(self.adjusts), int(self.adjusts.sum())
        levels, diffs = factor[..., :-k, :], factor[..., -k:, :]
        rows = diffs[..., ~self.adjusts, :], self.span.T @ levels, diffs[..., self.adjusts, :]
        columns = np.concatenate(rows, axis=-2).swapaxes(-1, -2)
        triangle = np.asarray(np.linalg.qr(columns, mode="r"))
        kept = slice(k - n_adjusting, None)
        return ProductMoments.of(triangle[..., kept, kept].swapaxes(-1, -2), n_adjusting)

    def estimates(self, factor: Floats) -> tuple[Floats, Floats]:
        """The relations, in no particular scale, and their adjustment."""
        moments = self._restricted(factor)
        free = moments.canonical()[1][:, : self.rank]
        adjustment = np.zeros((len(self.adjusts), self.rank))
        adjustment[self.adjusts] = moments.adjustment(free)
        return self.span @ free, adjustment

    def likelihood_ratio(self, factor: Floats, nobs: int) -> Floats:
        free, restricted = (
            np.log1p(moments.canonical()[0][..., : self.rank]).sum(axis=-1)
            for moments in (ProductMoments.of(factor, len(self.adjusts)), self._restricted(factor))
        )
        return np.asarray(nobs * np.maximum(free - restricted, 0))
