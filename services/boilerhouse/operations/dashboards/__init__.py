"""Grafana dashboards, generated from the site file."""
