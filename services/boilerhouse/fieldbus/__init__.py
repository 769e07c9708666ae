"""Fieldbus: polls devices on Modbus and M-Bus, and writes what the gate commands."""
