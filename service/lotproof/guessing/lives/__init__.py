"""The mapping of a table of lives: proposed from words and cells, and then doubted by what was read."""
