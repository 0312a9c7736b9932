"""The kinds of plan, one to a file."""
