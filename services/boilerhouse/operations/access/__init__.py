"""Tokens and their roles."""
