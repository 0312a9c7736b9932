"""Warranty returns: shipments and their returns so far, and the forecast of those to come."""
