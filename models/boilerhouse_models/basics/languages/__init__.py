"""Texts, numbers and dates in the languages that have a catalogue."""
