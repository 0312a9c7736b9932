"""Warranty charts and shipment lists to cohorts, by a layout that is given."""
