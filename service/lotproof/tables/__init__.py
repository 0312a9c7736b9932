"""Bytes to a typed table: formats, the header, numbers and dates. It knows nothing of what the columns are for."""
