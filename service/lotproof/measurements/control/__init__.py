"""Control charts: setting limits from a baseline, and checking new points against them."""
