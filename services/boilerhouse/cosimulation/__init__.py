"""Runs a site in lock step with another program's simulation, with no broker."""
