"""Find out which means of confinement this kernel offers, and apply them all."""

import os
import resource
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from ..limits import Limits
from ..protection import Layers
from . import landlock, libc, namespaces, seccomp
from .view import View

_MEGABYTE = 2**20
_THREADS = 64


@dataclass(frozen=True)
class Setup:
    """`folder` is the server's own temporary folder."""

    limits: Limits
    layers: Layers
    view: View
    folder: Path


def available_layers(view: View, root: Path, without: Collection[str]) -> Layers:
    """Try each for real: a kernel may grant a namespace and then refuse every use of it."""

    def try_namespaces() -> None:
        namespaces.unshare()
        namespaces.enter_view(view, root)
        namespaces.mount_scratch(1)

    def try_landlock() -> None:
        libc.drop_privileges()
        landlock.restrict(view, root, landlock.version())

    def try_seccomp() -> None:
        libc.drop_privileges()
        seccomp.restrict(guard_signals=True, guard_metadata=True)

    return Layers(
        namespaces="namespaces" not in without and _works(try_namespaces),
        landlock=landlock.version() if "landlock" not in without and _works(try_landlock) else 0,
        seccomp="seccomp" not in without and seccomp.is_supported() and _works(try_seccomp),
    )


def confine(setup: Setup, scratch: Path, address_space: int) -> None:
    """Shut the calling process in. `address_space` is what it has mapped already, in bytes."""
    limits, layers = setup.limits, setup.layers
    os.setsid()
    _limit(resource.RLIMIT_AS, address_space + limits.memory_mb * _MEGABYTE)
    _limit(resource.RLIMIT_FSIZE, limits.file_mb * _MEGABYTE)
    _limit(resource.RLIMIT_NOFILE, 256)
    _limit(resource.RLIMIT_CORE, 0)
    if layers.namespaces:  # elsewhere it would count all of the user's processes
        _limit(resource.RLIMIT_NPROC, limits.processes + _THREADS)
    libc.drop_privileges()
    libc.die_with_parent()
    if layers.landlock:
        landlock.restrict(setup.view, scratch, layers.landlock)
    if layers.seccomp:
        scoped = layers.namespaces or layers.landlock >= landlock.SIGNAL_VERSION
        seccomp.restrict(guard_signals=not scoped, guard_metadata=not layers.namespaces)


def _limit(kind: int, value: int) -> None:
    _, ceiling = resource.getrlimit(kind)
    value = value if ceiling == resource.RLIM_INFINITY else min(value, ceiling)
    resource.setrlimit(kind, (value, value))


def _works(attempt: Callable[[], None]) -> bool:
    if (child := os.fork()) == 0:
        try:
            attempt()
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0
