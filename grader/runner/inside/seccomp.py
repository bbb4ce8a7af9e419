"""A seccomp filter for what Landlock and namespaces leave open. See seccomp(2)."""

import ctypes
import errno
import os
import struct
import sys

from .libc import call

_ARCHITECTURES = {"x86_64": (0, 0xC000003E), "aarch64": (1, 0xC00000B7)}
# System call numbers on (x86_64, aarch64).
_REFUSED = {
    "socket": (41, 198),
    "connect": (42, 203),
    "ptrace": (101, 117),
    "process_vm_readv": (310, 270),
    "process_vm_writev": (311, 271),
    "pidfd_send_signal": (424, 424),
    "pidfd_getfd": (438, 438),
    "io_uring_setup": (425, 425),
    "bpf": (321, 280),
    "perf_event_open": (298, 241),
    "userfaultfd": (323, 282),
    "add_key": (248, 217),
    "request_key": (249, 218),
    "keyctl": (250, 219),
    "unshare": (272, 97),
    "setns": (308, 268),
    "mount": (165, 40),
    "memfd_create": (319, 279),
    "memfd_secret": (447, 447),
    "fallocate": (285, 47),
    "shmget": (29, 194),
    "shmat": (30, 196),
    "shmctl": (31, 195),
    "semget": (64, 190),
    "semop": (65, 193),
    "semctl": (66, 191),
    "semtimedop": (220, 192),
    "msgget": (68, 186),
    "msgsnd": (69, 189),
    "msgrcv": (70, 188),
    "msgctl": (71, 187),
    "mq_open": (240, 180),
    "mq_unlink": (241, 181),
    "setpriority": (141, 140),
    "ioprio_set": (251, 30),
    "sched_setparam": (142, 118),
    "sched_setscheduler": (144, 119),
    "sched_setattr": (314, 274),
    "tkill": (200, 130),
    "rt_sigqueueinfo": (129, 138),
    "rt_tgsigqueueinfo": (297, 240),
}
# Their arguments cannot be inspected. The C library falls back on the older calls.
_ABSENT = {"clone3": (435, 435), "openat2": (437, 437)}
# Every process stays in one group, so that one signal ends them all.
_IGNORED = {"setsid": (112, 157), "setpgid": (109, 154)}
# Landlock does not guard these. Pretending that they worked keeps shutil.copy working.
_METADATA = {
    "chmod": (90, None),
    "fchmod": (91, 52),
    "fchmodat": (268, 53),
    "fchmodat2": (452, 452),
    "chown": (92, None),
    "fchown": (93, 55),
    "lchown": (94, None),
    "fchownat": (260, 54),
    "utime": (132, None),
    "utimes": (235, None),
    "futimesat": (261, None),
    "utimensat": (280, 88),
    "setxattr": (188, 5),
    "lsetxattr": (189, 6),
    "fsetxattr": (190, 7),
    "removexattr": (197, 14),
    "lremovexattr": (198, 15),
    "fremovexattr": (199, 16),
    "setxattrat": (463, 463),
    "removexattrat": (466, 466),
    "file_setattr": (469, 469),
}
_TRUNCATE, _OPEN, _OPENAT, _SOCKETPAIR = (76, 45), (2, None), (257, 56), (53, 199)
_CLONE, _PRLIMIT, _AFFINITY, _FCNTL, _IOCTL = (56, 220), (302, 261), (203, 122), (72, 25), (16, 29)
_KILL, _TGKILL = (62, 129), (234, 131)
_NEW_NAMESPACES, _STREAM = 0x7E020000, 1
_SET_OWNER = (8, 15)  # whoever owns a file is sent its signals
_TERMINAL_REQUESTS = 0x5400

_LOAD, _AND, _IF_EQUAL, _IF_AT_LEAST, _RETURN = 0x20, 0x54, 0x15, 0x35, 0x06
_ALLOW, _FAIL_WITH, _END_PROCESS = 0x7FFF0000, 0x50000, 0x80000000
_ALL_BITS, _X32_CALLS = 0xFFFFFFFF, 0x40000000
_Numbers = tuple[int, int | None]


def is_supported() -> bool:
    return os.uname().machine in _ARCHITECTURES and sys.maxsize > 2**32


def restrict(*, guard_signals: bool, guard_metadata: bool) -> None:
    """The two guards stand in for namespaces, at some cost to what honest code can do."""
    rules = _Filter()
    for table, code in ((_REFUSED, errno.EPERM), (_ABSENT, errno.ENOSYS), (_IGNORED, 0)):
        for numbers in table.values():
            rules.fail(numbers, code)
    rules.only_if(_SOCKETPAIR, 1, [_STREAM], mask=0xF)
    rules.only_if(_CLONE, 0, [0], mask=_NEW_NAMESPACES)
    rules.only_if(_PRLIMIT, 0, [0])
    rules.only_if(_AFFINITY, 0, [0])
    rules.unless(_FCNTL, 1, list(_SET_OWNER))
    rules.only_if(_IOCTL, 1, [_TERMINAL_REQUESTS], mask=0xFF00)
    if guard_signals:
        rules.only_if(_KILL, 0, [0, os.getpid()])
        rules.only_if(_TGKILL, 0, [os.getpid()])
    if guard_metadata:
        for numbers in _METADATA.values():
            rules.fail(numbers, 0)
        rules.fail(_TRUNCATE, errno.EPERM)
        for numbers, flags in ((_OPEN, 1), (_OPENAT, 2)):
            reading = [os.O_TRUNC, os.O_TRUNC | os.O_ACCMODE]
            rules.unless(numbers, flags, reading, mask=os.O_TRUNC | os.O_ACCMODE)
    rules.install()


def _instruction(code: int, operand: int, if_true: int = 0, if_false: int = 0) -> bytes:
    return struct.pack("HBBI", code, if_true, if_false, operand)


class _Filter:
    """A BPF program with at most one rule for each system call."""

    def __init__(self) -> None:
        self.column, architecture = _ARCHITECTURES[os.uname().machine]
        self.program = [
            _instruction(_LOAD, 4),
            _instruction(_IF_EQUAL, architecture, 1, 0),
            _instruction(_RETURN, _END_PROCESS),
            _instruction(_LOAD, 0),
            _instruction(_IF_AT_LEAST, _X32_CALLS, 0, 1),
            _instruction(_RETURN, _END_PROCESS),
        ]

    def fail(self, numbers: _Numbers, code: int) -> None:
        self._rule(numbers, [_instruction(_RETURN, _FAIL_WITH | code)])

    def only_if(
        self, numbers: _Numbers, argument: int, values: list[int], mask: int = _ALL_BITS
    ) -> None:
        self._test(numbers, argument, values, mask, [_FAIL_WITH | errno.EPERM, _ALLOW])

    def unless(
        self, numbers: _Numbers, argument: int, values: list[int], mask: int = _ALL_BITS
    ) -> None:
        self._test(numbers, argument, values, mask, [_ALLOW, _FAIL_WITH | errno.EPERM])

    def install(self) -> None:
        code = b"".join([*self.program, _instruction(_RETURN, _ALLOW)])
        buffer = ctypes.create_string_buffer(code)
        call("prctl", 22, 2, struct.pack("HP", len(code) // 8, ctypes.addressof(buffer)), 0, 0)

    def _test(
        self, numbers: _Numbers, argument: int, values: list[int], mask: int, verdicts: list[int]
    ) -> None:
        """The first verdict holds if the masked argument is none of the values, else the second."""
        body = [_instruction(_LOAD, 16 + 8 * argument), _instruction(_AND, mask)]
        body += [_instruction(_IF_EQUAL, each, len(values) - at) for at, each in enumerate(values)]
        self._rule(numbers, body + [_instruction(_RETURN, verdict) for verdict in verdicts])

    def _rule(self, numbers: _Numbers, body: list[bytes]) -> None:
        if (number := numbers[self.column]) is not None:
            self.program += [_instruction(_IF_EQUAL, number, 0, len(body)), *body]
