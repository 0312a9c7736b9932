"""What a single cell holds."""
