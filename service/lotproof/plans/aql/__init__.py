"""Inspection by AQL, after MIL-STD-105E: its tables, its switching rules, and the curve of the whole scheme."""
