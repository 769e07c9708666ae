"""Statements, notices and reports, as pages and as spreadsheets."""
