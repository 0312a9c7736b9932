"""Proposes how a warranty chart or a list of returns is laid out."""
