"""Drafting a site file from a log."""
