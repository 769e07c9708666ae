"""From symptoms to alarms, and from alarms to messages."""
