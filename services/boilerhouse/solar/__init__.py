"""Solar: runs the pumps and valves of solar loops."""
