"""What is fitted to a series, and how it is rebuilt under a null."""
