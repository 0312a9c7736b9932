"""A table and a mapping to life data, histories, cohorts or measurements. Nothing here guesses."""
