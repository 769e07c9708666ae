"""Day-ahead prices from a file, and the history of the prices that held."""
