"""Ways to run a heat pump beside a boiler, compared at day-ahead prices."""
