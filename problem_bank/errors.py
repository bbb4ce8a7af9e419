"""Why a draw is not released, and how a fault in a problem file reaches its author."""

import signal
import threading
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

from ..solver.errors import InputError

CPU_SECONDS_PER_STEP = 20


class Rejected(Exception):
    """This draw would be unfair, so another is made. The message is the reason."""


class Disagreement(Rejected):
    """The second method does not confirm the key."""


class ProblemError(InputError):
    """A fault in a problem file. The message names the file and the line."""


class _Endless(BaseException):
    """Not an Exception, so that an author's own `except` does not swallow it."""


def suggest(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or all of them if they are few."""
    names = sorted(known)
    if nearest := get_close_matches(typed.lower(), names, n=1):
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(names)}." if 0 < len(names) <= 20 else ""


@contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    """Report whatever the code in `path` raises, or its never ending, by file and line."""
    try:
        with _cpu_limit():
            yield
    except (Rejected, ProblemError):
        raise
    except _Endless as error:
        raise ProblemError(
            f"{_place(path, error)}: still running after {CPU_SECONDS_PER_STEP} s. "
            "Is there a loop that cannot end? Reject a draw with require(...) instead of looping."
        ) from error
    except Exception as error:
        cause = error.msg if isinstance(error, SyntaxError) else str(error)
        raise ProblemError(f"{_place(path, error)}: {type(error).__name__}: {cause}") from error


def _place(path: Path, error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    if isinstance(error, SyntaxError) and error.filename == str(path):
        lines.append(error.lineno)
    return f"{path}, line {lines[-1]}" if lines else str(path)


@contextmanager
def _cpu_limit() -> Iterator[None]:
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def give_up(*_: object) -> None:
        raise _Endless

    handler = signal.signal(signal.SIGVTALRM, give_up)
    outer = signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_PER_STEP)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *outer)
        signal.signal(signal.SIGVTALRM, handler)
