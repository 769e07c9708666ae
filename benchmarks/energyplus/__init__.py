"""The planner in closed loop with EnergyPlus, a plant that shares no equations with it."""
