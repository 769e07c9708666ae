"""Controllers compared in closed loop on the simulated plants."""
