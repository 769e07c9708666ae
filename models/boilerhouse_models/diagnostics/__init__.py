"""Checks that find faults in readings, live and over history alike."""
