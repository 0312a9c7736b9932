"""What the text of one header or cell says: words, units and numbers."""
