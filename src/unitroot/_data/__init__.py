"""From users' containers to series of floats on a calendar."""
