"""Wired M-Bus: its frames (EN 13757-2) and the records in them (EN 13757-3)."""
