"""Forecasts from field data: warranty returns and repairs, on one way of making prediction bounds."""
