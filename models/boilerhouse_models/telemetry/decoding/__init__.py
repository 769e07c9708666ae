"""From a device's message to readings in canonical units."""
