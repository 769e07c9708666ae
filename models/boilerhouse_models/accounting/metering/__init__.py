"""From stored readings to consumption."""
