"""HTTP plumbing: from a request's bytes to its endpoint, and back."""
