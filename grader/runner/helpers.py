"""The student's own modules and data files, packed for the scratch folder."""

import base64
import contextlib
import stat
from collections import deque
from collections.abc import Iterable
from pathlib import Path

MAX_FILES = 1000
MAX_BYTES = 50_000_000
_LEFT_OUT = {".ipynb_checkpoints", "__pycache__", "__MACOSX", ".git", ".venv", "venv"}


def pack(paths: Iterable[Path]) -> dict[str, str]:
    """Contents in base64 by relative name, shallowest first. Symbolic links are never followed."""
    packed, room = {}, MAX_BYTES
    waiting = deque((path, path.name) for path in paths)
    for _ in range(MAX_FILES):
        if not waiting:
            break
        path, name = waiting.popleft()
        with contextlib.suppress(OSError):
            status = path.lstat()
            if stat.S_ISDIR(status.st_mode) and path.name not in _LEFT_OUT:
                waiting += ((child, f"{name}/{child.name}") for child in sorted(path.iterdir()))
            elif stat.S_ISREG(status.st_mode) and status.st_size <= room:
                packed[name] = base64.b64encode(path.read_bytes()).decode()
                room -= status.st_size
    return packed
