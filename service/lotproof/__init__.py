"""lotproof: fit lifetime data, design the acceptance test, decide the lot. These modules are internal."""

__version__ = "0.3.0"
