"""Life data, levels and repair histories, read from a table by a mapping."""
