"""From costs and readings to a statement for each tenant."""
