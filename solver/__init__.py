"""Control mathematics: pure functions that return typed results with their working."""
