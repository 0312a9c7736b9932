"""Life data, and their layout for arithmetic."""
