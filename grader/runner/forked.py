"""The Linux route: the grader's side of the fork server in inside/server.py."""

import contextlib
import json
import os
import socket
import subprocess
import tempfile
import threading
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from .launch import LaunchError, Running, command, environment, home_folders
from .limits import Limits
from .protection import Layers

_PATIENCE_SECONDS = 600  # for our own code to answer, on a machine however busy


@dataclass(frozen=True)
class _Keeper:
    line: socket.socket
    pid: int
    scratch: Path | None
    is_warm: bool


class _Server:
    def __init__(self, settings: dict[str, Any]) -> None:
        folder = Path(tempfile.mkdtemp(prefix="polemark-"))
        self.owner = os.getpid()
        self.idle: list[_Keeper] = []
        self.line, theirs = _pair()
        with theirs:
            self.process = subprocess.Popen(
                command("server", settings | {"folder": str(folder), "socket": theirs.fileno()}),
                env=environment(folder),
                cwd="/",
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C must leave it alive to clear up
            )
        self.layers = Layers(**_message(self.line))

    def new_keeper(self, warm: bool) -> _Keeper:
        line, theirs = _pair()
        with theirs:
            socket.send_fds(self.line, [b"warm" if warm else b"cold"], [theirs.fileno()])
        hello = _message(line)
        scratch = Path(hello["scratch"]) if hello["scratch"] else None
        return _Keeper(line, hello["pid"], scratch, warm)

    def close(self) -> None:
        for line in (*(keeper.line for keeper in self.idle), self.line):
            _hang_up(line)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(5)


class ForkedRoute:
    def __init__(self, limits: Limits, hidden: Sequence[Path], without: Collection[str]) -> None:
        self._settings = {
            "limits": asdict(limits),
            "hidden": [str(path.resolve()) for path in (*hidden, *home_folders())],
            "without": list(without),
        }
        self._lock = threading.Lock()
        self._server: _Server | None = None

    def layers(self) -> Layers:
        with self._lock:
            return self._live_server().layers

    @contextlib.contextmanager
    def run(self, job: bytes, *, warm: bool) -> Iterator[Running]:
        channel, theirs = socket.socketpair()
        with channel:
            with theirs:
                server, keeper = self._start(theirs, warm)
            try:
                channel.settimeout(_PATIENCE_SECONDS)
                channel.sendall(job)
                yield Running(
                    lambda timeout: _receive(channel, timeout), keeper.pid, True, keeper.scratch
                )
            finally:
                self._release(server, keeper)

    def close(self) -> None:
        with self._lock:
            server, self._server = self._server, None
        if server and server.owner == os.getpid():
            server.close()

    def _live_server(self) -> _Server:
        server = self._server
        # A worker process forked from the grader needs a server of its own.
        if not server or server.owner != os.getpid() or server.process.poll() is not None:
            server = self._server = _Server(self._settings)
        return server

    def _start(self, channel: socket.socket, warm: bool) -> tuple[_Server, _Keeper]:
        with self._lock:
            server = self._live_server()
            keeper = next((each for each in server.idle if each.is_warm or not warm), None)
            if keeper:
                server.idle.remove(keeper)
        keeper = keeper or server.new_keeper(warm)
        socket.send_fds(keeper.line, [b"run"], [channel.fileno()])
        return server, keeper

    def _release(self, server: _Server, keeper: _Keeper) -> None:
        with contextlib.suppress(OSError):
            keeper.line.send(b"stop")
            if keeper.line.recv(16) == b"clean":
                with self._lock:
                    if server is self._server:
                        server.idle.append(keeper)
                        return
        _hang_up(keeper.line)


def _pair() -> tuple[socket.socket, socket.socket]:
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    ours.settimeout(_PATIENCE_SECONDS)
    theirs.setblocking(True)
    return ours, theirs


def _hang_up(line: socket.socket) -> None:
    with line, contextlib.suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)  # also for any copy that a forked worker holds


def _message(line: socket.socket) -> dict[str, Any]:
    if data := line.recv(8192):
        return json.loads(data)
    line.close()
    raise LaunchError("the process that runs notebooks ended as it started")


def _receive(channel: socket.socket, timeout: float) -> bytes | None:
    channel.settimeout(timeout)
    try:
        return channel.recv(65536)
    except TimeoutError:
        return None
    except ConnectionError:
        return b""
