"""Capability, tolerance intervals and control charts, and the normal theory that variables plans share with them."""
