"""The ways in which a table can hold life data, one to a file."""
