"""The site file: its schema, its cross-checks and its parser."""
