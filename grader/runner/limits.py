"""What one notebook may use."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """Time is what the notebook spends computing or sleeping, not waiting for a busy machine.

    `seconds` is allowed for each statement of a cell and `total_seconds` for the notebook.
    `memory_mb` is on top of the libraries. `file_mb` bounds one file, `scratch_mb` all of them.
    """

    seconds: float = 30
    total_seconds: float = 180
    memory_mb: int = 2048
    processes: int = 32
    file_mb: int = 64
    scratch_mb: int = 256
