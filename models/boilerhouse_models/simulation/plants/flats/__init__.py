"""A simulated block of twelve flats, with two boilers, a tank and a solar loop."""
