"""The result sheets of derive and review."""
