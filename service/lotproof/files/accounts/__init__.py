"""What became of each column: used, shown to be harmless, or named in a warning."""
