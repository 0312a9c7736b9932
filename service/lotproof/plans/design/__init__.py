"""Searches for the plan that meets a requirement."""
