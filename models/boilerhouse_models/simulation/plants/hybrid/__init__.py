"""A block of flats with a heat pump and a boiler on one buffer."""
