"""One module or folder for each public estimator. None imports another."""
