"""Units, time, series, text, errors and fluids: what every other layer uses."""
