"""Simulated plants, and the comparisons run on them."""
