"""Answer types: read a response, compare it with the key, explain the difference."""
