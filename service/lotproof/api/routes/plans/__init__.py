"""Routes that design plans, evaluate them and decide lots."""
