"""Ingest: broker to spool to store."""
