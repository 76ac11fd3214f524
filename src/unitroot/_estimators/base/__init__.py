"""What the estimators share, one job to a module."""
