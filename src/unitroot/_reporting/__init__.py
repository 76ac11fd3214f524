"""Results, their pictures, and the cautions that they carry.

A result is frozen, plain data that prints itself, draws itself and converts to a `Table`.
`question.py` has the words of hypotheses and verdicts, and `cautions.py` those of warnings.
"""
