"""Several series on common dates, and the vector error correction model of them."""
