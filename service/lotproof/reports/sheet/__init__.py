"""The test sheet."""
