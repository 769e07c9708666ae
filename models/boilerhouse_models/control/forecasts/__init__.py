"""What the next day will bring: weather, demand and prices."""
