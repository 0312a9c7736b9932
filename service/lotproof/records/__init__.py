"""Evidence that can be kept: records of verdicts, and the qualification of an installation."""
