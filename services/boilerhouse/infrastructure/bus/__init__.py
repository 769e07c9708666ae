"""MQTT: the connection, and what services say to each other."""
