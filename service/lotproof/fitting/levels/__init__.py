"""Lots or levels of stress that share a shape, and the relations between life and stress."""
