"""Simulator: the simulated block, speaking MQTT as its devices would."""
