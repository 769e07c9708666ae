"""Log files as people have them: reading, importing and replaying."""
