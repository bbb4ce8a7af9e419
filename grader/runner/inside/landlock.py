"""Landlock: the kernel refuses every file that is not listed. See landlock(7)."""

import os
import struct
from pathlib import Path

from .libc import call
from .view import DEVICES, View

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE, _READ, _LIST, _TRUNCATE = 1, 2, 4, 8, 1 << 14
_MAKE_DEVICES = 1 << 6 | 1 << 11
_FILE_RIGHTS_BY_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}  # how many there are; 16 from version 5
NETWORK_VERSION, SIGNAL_VERSION = 4, 6


def version() -> int:
    """0 where the kernel has no Landlock."""
    try:
        return call("syscall", _CREATE_RULESET, None, 0, 1)
    except OSError:
        return 0


def restrict(view: View, scratch: Path, abi: int) -> None:
    everything = (1 << _FILE_RIGHTS_BY_VERSION.get(abi, 16)) - 1
    tcp = 0b11 if abi >= NETWORK_VERSION else 0
    signals_and_sockets = 0b11 if abi >= SIGNAL_VERSION else 0
    handled = struct.pack("3Q", everything, tcp, signals_and_sockets)
    ruleset = call("syscall", _CREATE_RULESET, handled, len(handled), 0)
    for path in view.trees:
        _allow(ruleset, path, _EXECUTE | _READ | (_LIST if path.is_dir() else 0))
    for path in view.listed:
        _allow(ruleset, path, _LIST)
    for path in DEVICES:
        _allow(ruleset, path, (_READ | _WRITE | _TRUNCATE) & everything)
    _allow(ruleset, scratch, everything & ~_MAKE_DEVICES)
    call("syscall", _RESTRICT_SELF, ruleset, 0)
    os.close(ruleset)


def _allow(ruleset: int, path: Path, rights: int) -> None:
    try:
        descriptor = os.open(path, os.O_PATH)
    except OSError:  # gone since the view was made, so there is nothing to allow
        return
    call("syscall", _ADD_RULE, ruleset, 1, struct.pack("=Qi", rights, descriptor), 0)
    os.close(descriptor)
