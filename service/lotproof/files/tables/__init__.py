"""From a worksheet to a table: its header, its columns and its rows of data."""
