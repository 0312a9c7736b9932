"""Repairable systems: their histories, trend tests, mean cumulative function and power law."""
