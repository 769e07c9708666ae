"""What every service stands on: clock, files, and the loop that runs it."""
