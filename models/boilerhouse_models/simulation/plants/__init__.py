"""Simulated plants, in more detail than any controller's model."""
