"""Words and evidence: proposes a mapping with its assumptions and questions, and warns where the data doubt it."""
