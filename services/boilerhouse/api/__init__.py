"""API: REST for people and scripts."""
