"""File formats: from bytes to a sheet of cells."""
