"""YAML text: reading it with line numbers, explaining its errors, and adding to it."""
