"""Personal assignments under unmodified nbgrader. Courses name `PlugIn` in their config."""

from .exporter import PlugIn

__all__ = ["PlugIn"]
