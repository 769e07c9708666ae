"""The diagnostics service: checks, alarms and notifications."""
