"""Wired M-Bus, over a serial port or a TCP converter."""
