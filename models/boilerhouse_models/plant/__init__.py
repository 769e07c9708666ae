"""A simulated block of flats, in more detail than any controller's model."""
