"""Drafting a site file from what a broker carries."""
