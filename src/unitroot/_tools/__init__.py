"""Public functions that run estimators.

They use the estimators' public methods and `_estimators/base/contract.py`, and nothing else of
them. import-linter checks that.
"""
