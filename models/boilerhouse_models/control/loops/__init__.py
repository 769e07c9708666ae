"""PI and generalised predictive control of the temperatures that the planner asks for."""
