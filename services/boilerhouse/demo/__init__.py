"""The demo: a simulated plant with a past, and every service."""
