"""How a series is rebuilt under a null hypothesis."""
