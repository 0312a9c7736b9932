"""Installation and operation qualification: reference cases, sent to a running service."""
