"""Pure models: no I/O and no clock, so the same code runs live, simulated and over history."""
