"""Where new rows lie among the training rows."""
