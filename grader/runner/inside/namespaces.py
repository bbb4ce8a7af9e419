"""A world of its own for notebook code: its own files, process numbers and (empty) network."""

import os
import struct
from pathlib import Path

from .libc import call
from .view import DEVICES, View

SCRATCH = Path("/polemark-scratch")

_NEW_MOUNTS, _NEW_IPC, _NEW_USERS = 0x20000, 0x8000000, 0x10000000
_NEW_PIDS, _NEW_NETWORK = 0x20000000, 0x40000000
_NO_SUID, _NO_DEVICES, _BIND, _RECURSIVE, _PRIVATE = 2, 4, 0x1000, 0x4000, 0x40000
_READ_ONLY, _REMOUNT, _DETACH = 1, 32, 2
_MOUNT_SETATTR, _AT_CWD, _AT_RECURSIVE = 442, -100, 0x8000
_PIVOT_ROOT = {"x86_64": 155, "aarch64": 41}


def unshare() -> None:
    """Enter new namespaces. The next child is process 1 of its own."""
    user, group = os.geteuid(), os.getegid()
    call("unshare", _NEW_USERS | _NEW_MOUNTS | _NEW_IPC | _NEW_PIDS | _NEW_NETWORK)
    Path("/proc/self/setgroups").write_text("deny")
    Path("/proc/self/uid_map").write_text(f"{user} {user} 1")
    Path("/proc/self/gid_map").write_text(f"{group} {group} 1")


def enter_view(view: View, root: Path) -> None:
    """Swap the file system for a read-only one that holds the view and nothing else."""
    _mount(None, Path("/"), _RECURSIVE | _PRIVATE)
    _mount("tmpfs", root, _NO_SUID | _NO_DEVICES, "size=4m")
    for path in (*view.trees, *DEVICES):
        _bind(path, _inside(root, path))
    links = view.links | {Path("/tmp"): SCRATCH / "tmp", Path("/dev/shm"): SCRATCH / "tmp"}
    for link, target in sorted(links.items()):
        place = _inside(root, link)
        covered = any(each in links or each in view.trees for each in link.parents)
        if not covered and not os.path.lexists(place):
            place.parent.mkdir(parents=True, exist_ok=True)
            place.symlink_to(target)
    _inside(root, SCRATCH).mkdir(exist_ok=True)
    _mount(None, root, _REMOUNT | _BIND | _READ_ONLY | _NO_SUID | _NO_DEVICES)
    os.chdir(root)
    call("syscall", _PIVOT_ROOT[os.uname().machine], b".", b".")
    call("umount2", b".", _DETACH)
    os.chdir("/")


def mount_scratch(megabytes: int) -> None:
    _mount("tmpfs", SCRATCH, _NO_SUID | _NO_DEVICES, f"size={megabytes}m,nr_inodes=20000")


def unmount_scratch() -> None:
    call("umount2", bytes(SCRATCH), _DETACH)


def _inside(root: Path, path: Path) -> Path:
    return root / path.relative_to("/")


def _bind(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        target.mkdir()
    else:
        target.touch()
    call("mount", bytes(source), bytes(target), None, _BIND | _RECURSIVE, None)
    change = struct.pack("4Q", _READ_ONLY | _NO_SUID, 0, 0, 0)
    try:
        call("syscall", _MOUNT_SETATTR, _AT_CWD, bytes(target), _AT_RECURSIVE, change, len(change))
    except OSError:  # before Linux 5.12; a remount has to repeat the flags that it may not change
        locked = os.statvfs(target).f_flag & (os.ST_NODEV | os.ST_NOEXEC)
        _mount(None, target, _REMOUNT | _BIND | _READ_ONLY | _NO_SUID | locked)


def _mount(kind: str | None, target: Path, flags: int, options: str = "") -> None:
    name = kind.encode() if kind else None
    call("mount", name, bytes(target), name, flags, options.encode() or None)
