"""Gate: the only service that publishes to devices."""
