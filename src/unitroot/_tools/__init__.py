"""Public functions that run estimators."""
