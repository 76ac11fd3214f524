"""Memory, small matrices, sorting and selection."""
