"""Telling the user when allowing for a change in growth has kept a test from rejecting.

Our replicates slow down or speed up as the data do: they keep the *path of the drift*
(`_models/drift.py`). That costs power, and a user may wonder why another package finds a relation.
So a test that does not reject is run again with steady growth, and gets a note if it then would.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ..._data.problems import Note, NoteKind, Notes
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._engine.stopping import FIRST_STAGE, Stopping


@dataclass(frozen=True)
class SteadyGrowth:
    """The same test on the same draws, with no path in its null model. It runs only if asked."""

    evaluate: Callable[[Bootstrap], Mapping[str, Evidence]]  # by statistic
    bootstrap: Bootstrap
    finding: str  # what a rejection would have shown
    _found: dict[float, Mapping[str, Evidence]] = field(default_factory=dict)

    def notes(self, alpha: float, statistic: str = "statistic") -> Notes:
        """For a test that did not reject."""
        if alpha not in self._found:
            most = self.bootstrap.n_resamples
            stopping = Stopping((alpha,), most, min(FIRST_STAGE, most))
            quiet = replace(self.bootstrap, verbose=False, n_pieces=1)
            self._found[alpha] = stopping.evaluate(self.evaluate, quiet)
        if self._found[alpha][statistic].pvalue > alpha:
            return ()
        text = (
            "The rate of growth changes over the sample, which can pass for a pull back, and the "
            f"p-value allows for that. A test that assumed steady growth would find "
            f"{self.finding}. To tell the two apart, test a stretch in which growth is steady."
        )
        return (Note(text, NoteKind.DRIFT, quiet=True),)
