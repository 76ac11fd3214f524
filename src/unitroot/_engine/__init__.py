"""Running replicates and whole series on workers, and turning them into p-values."""
