"""What several kinds of plan have in common."""
