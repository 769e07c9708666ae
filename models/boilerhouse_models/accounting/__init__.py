"""Metering, billing, energy reports, pipe losses and solar yield."""
