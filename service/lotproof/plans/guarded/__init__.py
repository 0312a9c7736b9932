"""Plans from life data, guarded against the uncertainty of the fit."""
