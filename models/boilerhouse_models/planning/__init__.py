"""Supply-temperature planning: forecast, optimiser, heating curve and controller."""
