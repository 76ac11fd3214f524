"""Telling the user when allowing for a change in growth has kept a test from rejecting.

Our replicates slow down or speed up as the data do: they keep the *path of the drift*
(`_models/null/drift.py`). That costs power, and a user may wonder why another package finds a
relation. So a test that does not reject is run again with steady growth, and gets a note if it then
would.
"""

from ..._budget.clock import Work
from ..._data.problems import Note, NoteKind, Notes
from ..._engine.driver import Bootstrap, Plan
from ..._engine.inference import Evidence
from ..._engine.stopping import FIRST_STAGE, Stopping


def verdicts_of(plan: Plan, bootstrap: Bootstrap, alpha: float, most: int) -> tuple[Evidence, ...]:
    """Carry out a second plan on the same draws, only until its verdicts are settled."""
    with Work(is_rare=True):
        return bootstrap.quietly().carry_out(plan, Stopping((alpha,), most, min(FIRST_STAGE, most)))


def steady_growth(evidence: Evidence, alpha: float, finding: str) -> Notes:
    """The note, if the `evidence` without the path rejects. It would then show the `finding`."""
    if evidence.pvalue > alpha:
        return ()
    text = (
        "The rate of growth changes over the sample, which can pass for a pull back, and the "
        f"p-value allows for that. A test that assumed steady growth would find {finding}. To "
        "tell the two apart, test a stretch in which growth is steady."
    )
    return (Note(text, NoteKind.DRIFT, quiet=True),)
