"""Metering: hourly and daily consumption, kept in the store for Grafana."""
