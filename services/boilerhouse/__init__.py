"""The Boilerhouse services and their command line."""
