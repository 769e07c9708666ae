"""Simulator: a simulated plant, speaking MQTT as its devices would."""
