"""Checks of the site file that span sections."""
