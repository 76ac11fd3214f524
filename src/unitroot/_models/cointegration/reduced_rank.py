"""Estimates from the factor of an error correction regression: one factor, or a stack of them.

A *factor* is the triangular root of the cross products of the lagged levels and the differences,
once the other regressors are taken out. It holds all that the estimates need (Johansen 1995).

Relations are columns, with a row for each series and one for each restricted term.
"""

from dataclasses import dataclass

import numpy as np

from ..._core.types import Floats


def _transposed(matrices: Floats) -> Floats:
    return np.swapaxes(matrices, -1, -2)


def _gram(columns: Floats) -> Floats:
    return _transposed(columns) @ columns


def _inverse_diagonal(matrices: Floats) -> Floats:
    return np.diagonal(np.linalg.inv(matrices), axis1=-2, axis2=-1)


@dataclass(frozen=True)
class ProductMoments:
    """The three blocks of the factor of the lagged levels and the differences."""

    levels: Floats
    projections: Floats  # of the differences on the levels
    errors: Floats

    @classmethod
    def of(cls, factor: Floats, n_series: int) -> "ProductMoments":
        k = n_series
        return cls(factor[..., :-k, :-k], factor[..., -k:, :-k], factor[..., -k:, -k:])

    def canonical(self) -> tuple[Floats, Floats]:
        """λ / (1 - λ) for each squared canonical correlation λ, largest first, and its relation."""
        whitened = np.linalg.solve(self.errors, self.projections)
        _, values, vectors = np.linalg.svd(whitened, full_matrices=False)
        relations = np.linalg.solve(_transposed(self.levels), _transposed(vectors))
        return values**2, relations.astype(float, copy=False)

    def relations(self, rank: int) -> Floats:
        """Johansen's estimates, combined so that the first `rank` series have the identity."""
        vectors = self.canonical()[1][..., :rank]
        relations = vectors @ np.linalg.inv(vectors[..., :rank, :])
        relations[..., :rank, :] = np.eye(rank)
        return relations

    def adjustment(self, relations: Floats) -> Floats:
        spreads = _transposed(self.levels) @ relations
        return self.projections @ spreads @ np.linalg.inv(_gram(spreads))

    def nearest(self, relations: Floats, target: Floats) -> Floats:
        """The combinations of these relations whose courses best fit those of the `target`."""
        own, wanted = (_transposed(self.levels) @ each for each in (relations, target))
        return np.asarray(relations @ np.linalg.solve(_gram(own), _transposed(own) @ wanted))

    def reversion(self, relations: Floats) -> Floats:
        """The slope of each relation's change on its own lagged level."""
        spreads = _transposed(self.levels) @ relations
        changes = _transposed(self.projections) @ relations[..., : self.errors.shape[-1], :]
        return np.asarray((spreads * changes).sum(axis=-2) / (spreads**2).sum(axis=-2))

    def estimates_and_errors(self, relations: Floats, n_rows: int) -> tuple[Floats, Floats]:
        """The relations' rows that the identity leaves free, up to `n_rows`; and their errors.

        Standard errors here are yet to be divided by the root of the number of observations.
        """
        rank, adjustment = relations.shape[-1], self.adjustment(relations)
        information = _transposed(adjustment) @ np.linalg.solve(
            self._squares(relations), adjustment
        )
        of_others = _inverse_diagonal(_gram(_transposed(self.levels[..., rank:, :])))
        variances = (
            of_others[..., : n_rows - rank, None] * _inverse_diagonal(information)[..., None, :]
        )
        return relations[..., rank:n_rows, :], np.sqrt(np.abs(variances))

    def adjustment_and_errors(self, relations: Floats) -> tuple[Floats, Floats]:
        of_errors = np.diagonal(self._squares(relations), axis1=-2, axis2=-1)
        of_spreads = _inverse_diagonal(_gram(_transposed(self.levels) @ relations))
        variances = of_errors[..., None] * of_spreads[..., None, :]
        return self.adjustment(relations), np.sqrt(np.abs(variances))

    def _squares(self, relations: Floats) -> Floats:
        """The residuals' cross products."""
        spreads = _transposed(self.levels) @ relations
        unexplained = self.projections - self.adjustment(relations) @ _transposed(spreads)
        return _gram(_transposed(self.errors)) + _gram(_transposed(unexplained))


def regression_relation(factor: Floats) -> Floats:
    """The relation from the factor of a regression whose response, the first series, is last."""
    slopes = np.linalg.solve(_transposed(factor[..., :-1, :-1]), factor[..., -1, :-1, None])
    return np.concatenate([np.ones_like(slopes[..., :1, :]), -slopes], axis=-2)
