"""Steering the controller that is already installed, and spending few writes well."""
