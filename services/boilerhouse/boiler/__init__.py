"""Boiler: plans each zone's supply temperature."""
