"""What handing in late costs."""

import math
from dataclasses import dataclass
from datetime import datetime

from ..generator.settings import LatePolicy

_DAY = 24 * 60 * 60


@dataclass(frozen=True)
class Lateness:
    days: int = 0  # each day begun counts
    share: float = 0  # of the maximum score
    doubt: str = ""


def lateness(
    submitted_at: datetime | None, marked_late: bool, due: datetime | None, policy: LatePolicy
) -> Lateness:
    if submitted_at is None or due is None:
        if marked_late and (policy.penalty_per_day or policy.cutoff_days is not None):
            return Lateness(
                doubt="The LMS marks it late but gives no time: set the penalty by hand."
            )
        return Lateness()
    # Timestamps, because subtracting within one zone would ignore a change of the clocks.
    seconds = submitted_at.timestamp() - due.timestamp()
    if seconds <= 60 * policy.grace_minutes:
        return Lateness()
    days = math.ceil(seconds / _DAY)
    if policy.cutoff_days is not None and seconds > policy.cutoff_days * _DAY:
        return Lateness(days, 1)
    return Lateness(days, min(1, days * policy.penalty_per_day))
