"""Two populations of one family in the same life data: a weak share among sound units."""
