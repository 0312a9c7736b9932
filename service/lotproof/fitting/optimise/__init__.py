"""The search for a criterion's best regular optimum."""
