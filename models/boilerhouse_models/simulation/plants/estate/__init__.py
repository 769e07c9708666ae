"""A small estate under its own controls, into which faults can be put."""
