"""Solar loop control."""
