"""Step responses and their specifications."""
