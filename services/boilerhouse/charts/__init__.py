"""Charts for the command line."""
