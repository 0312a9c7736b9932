"""Confidence intervals for a fit."""
