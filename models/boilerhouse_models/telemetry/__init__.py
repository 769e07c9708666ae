"""From device messages to checked readings."""
