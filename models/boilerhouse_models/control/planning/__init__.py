"""The plan for the next 24 hours: zones, boilers, hot water and cooling."""
