"""Practice notebooks. Each calls `start` by this name, so the name must not change."""

from .session import start

__all__ = ["start"]
