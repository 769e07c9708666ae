"""What solar collectors should give, and what they gave."""
