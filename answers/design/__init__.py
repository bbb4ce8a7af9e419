"""What a `Controller` is held to: its structure and its specifications."""
