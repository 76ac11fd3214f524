"""What the user adds to a model of several series: known breaks, and exogenous columns.

A break is a step in the level of the relations. Its differences are impulses, which an error
correction model needs beside it.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats


@dataclass(frozen=True)
class FixedTerms:
    """Regressors that replicates keep as they are. They have a value for each shared date."""

    exog: Floats  # one column of the user's in each row
    breaks: tuple[int, ...] = ()  # in order: the last observation before each shift
    exog_scales: Floats | float = 1.0  # what each of the user's columns was divided by

    @classmethod
    def of(cls, exog: Floats, breaks: tuple[int, ...]) -> "FixedTerms":
        """Each column is brought near 1 by a power of two, so that its square is finite."""
        scales = np.ldexp(1.0, np.frexp(np.abs(exog).max(axis=1, initial=0))[1])
        return cls(exog / scales[:, None], breaks, scales)

    @property
    def n_terms(self) -> int:
        return len(self.exog) + len(self.breaks)

    def steps(self) -> Floats:
        """For each break, a row that turns from 0 to 1 after it."""
        return (np.arange(self.exog.shape[1]) > np.array(self.breaks, int)[:, None]).astype(float)

    def in_levels(self) -> Floats:
        return np.vstack([self.steps(), self.exog])

    def effect_on(self, levels: Floats) -> Floats | float:
        """The part of each row that moves with these terms, judged by the differences."""
        if not self.n_terms:
            return 0.0
        terms = self.in_levels()
        changes = np.vstack([np.ones(terms.shape[1] - 1), np.diff(terms)])
        return np.array([least_squares(changes, row)[0][1:] for row in np.diff(levels)]) @ terms

    def regimes(self) -> list[range]:
        """The observations before, between and after the breaks."""
        edges = [0, *(last + 1 for last in self.breaks), self.exog.shape[1]]
        return [range(*each) for each in pairwise(edges)]

    def shortest_regime(self) -> int:
        return min(map(len, self.regimes()))
