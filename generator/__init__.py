"""Course, roster and assignment files; drawing and freezing variants; handouts."""
