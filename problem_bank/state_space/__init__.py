"""State-space models and their responses."""
