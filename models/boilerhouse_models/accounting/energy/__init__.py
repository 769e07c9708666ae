"""A building's energy as a whole: weather, savings, and the demand for hot water."""
