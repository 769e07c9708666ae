"""A simulated plant after K. Osman (Interklima 2005): three boilers, five circuits, cooling."""
