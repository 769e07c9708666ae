"""The rules by which requests become device commands."""
