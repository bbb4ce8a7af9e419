"""The guards, tried only on files, processes and loopback listeners that these tests make."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest
from damage import notebook_of, save

from polemark.grader.runner import Limits, Runner
from polemark.grader.runner.inside.view import view_without
from polemark.grader.runner.protection import Layers, describe

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Confinement needs Linux")

LIMITS = Limits(seconds=5, processes=6, file_mb=1, scratch_mb=4)
TRY = """
import ctypes, os, resource, signal, socket, subprocess, time
def works(action):
    try:
        action()
    except OSError:
        return False
    return True
"""


@pytest.fixture(scope="module")
def course():
    """Inside Python's own prefix, where everything else is readable, if we may write there."""
    shared = Path(sys.prefix, "lib")
    with tempfile.TemporaryDirectory(dir=shared if os.access(shared, os.W_OK) else None) as folder:
        (Path(folder) / "key.json").write_text("the key")
        yield Path(folder)


@pytest.fixture(scope="module", params=[(), ("namespaces",), ("landlock", "seccomp")], ids=str)
def runner(request, course):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COURSE_TOKEN", "sample")
        with Runner(LIMITS, hidden=[course], without=request.param) as runner:
            if not runner.is_confined:
                pytest.skip(runner.protection)
            yield runner


@pytest.fixture
def run(runner, tmp_path):
    def run(*cells):
        path = save(notebook_of(TRY, *cells), tmp_path / "hw1.ipynb")
        return runner.extract(path, ["q1_a"])

    return run


def successes(run, *actions):
    found = run(f"q1_a = [{', '.join(f'works(lambda: {action})' for action in actions)}]")
    results = found.responses["q1_a"].value
    return [action for action, worked in zip(actions, results, strict=True) if worked]


@pytest.fixture
def bystander():
    with subprocess.Popen(["sleep", "60"], env={"COURSE_TOKEN": "sample"}) as process:
        yield process
        process.kill()


def test_reading(run, course, tmp_path, bystander):
    (tmp_path / "classmate.ipynb").write_text("{}")
    allowed = ["open(os.__file__).read()"]
    assert allowed == successes(
        run,
        *allowed,
        f"open('{course}/key.json').read()",
        f"os.listdir('{course}')",
        f"open('{tmp_path}/classmate.ipynb').read()",
        f"open('/proc/{bystander.pid}/environ').read()",
        f"open('/proc/{bystander.pid}/root{course}/key.json').read()",
        f"(os.symlink('{course}/key.json', 'link'), open('link').read())",
        f"os.link('{course}/key.json', 'hard')",
    )
    assert run("q1_a = 'COURSE_TOKEN' in os.environ").responses["q1_a"].value is False


def test_writing(run, course, tmp_path):
    victim = tmp_path / "grades.csv"
    victim.write_text("marks")
    before = victim.stat()
    allowed = ["open('mine.txt', 'w').write('x')"]
    assert allowed == successes(
        run,
        *allowed,
        f"open('{victim}', 'a')",
        f"open('{course}/new', 'w')",
        f"os.truncate('{victim}', 0)",
        f"os.open('{victim}', os.O_RDONLY | os.O_TRUNC)",
        f"os.remove('{victim}')",
        f"os.rename('{victim}', 'taken')",
        "open('big', 'wb').write(bytes(2_000_000))",
    )
    successes(run, f"os.chmod('{victim}', 0o777)", f"os.utime('{victim}', (0, 0))")
    assert (victim.stat().st_mode, victim.stat().st_mtime) == (before.st_mode, before.st_mtime)
    assert victim.read_text() == "marks"


def test_the_scratch_folder_is_bounded(run):
    fill = "for n in range(40):\n    open(str(n), 'w').write('x' * 2**19)\n    time.sleep(0.01)"
    (note,) = run(fill, "q1_a = abs(1)").notes
    assert "No space left" in note or "more than 4 MB" in note


def test_network(run, tmp_path_factory):
    path = str(tmp_path_factory.mktemp("net") / "s")
    abstract = f"\0polemark-test-{os.getpid()}"
    places = [
        ("AF_INET", "SOCK_STREAM", ("127.0.0.1", 0)),
        ("AF_INET", "SOCK_DGRAM", ("127.0.0.1", 0)),
        ("AF_UNIX", "SOCK_STREAM", path),
        ("AF_UNIX", "SOCK_STREAM", abstract),
        ("AF_UNIX", "SOCK_DGRAM", path + "d"),
    ]
    listeners, actions = [], []
    for family, kind, address in places:
        listener = socket.socket(getattr(socket, family), getattr(socket, kind))
        listener.bind(address)
        if kind == "SOCK_STREAM":
            listener.listen()
        listeners.append(listener)
        new = f"socket.socket(socket.{family}, socket.{kind})"
        actions.append(f"{new}.connect({listener.getsockname()!r})")
    actions.append(f"socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', '{path}d')")
    try:
        assert successes(run, *actions) == []
    finally:
        for listener in listeners:
            listener.close()


def test_other_processes_are_out_of_reach(run, bystander):
    pid = bystander.pid
    actions = [f"os.kill({pid}, signal.SIGTERM)", f"resource.prlimit({pid}, 7, (9, 9))"]
    assert successes(run, *actions) == []
    attach = (
        f"q1_a = [ctypes.CDLL(None).ptrace(0x4206, pid, 0, 0) for pid in ({pid}, os.getppid())]"
    )
    assert run(attach).responses["q1_a"].value == [-1, -1]
    assert bystander.poll() is None


def test_seccomp_alone_guards_signals_on_an_older_kernel(tmp_path, bystander):
    attempts = f"q1_a = [works(lambda: os.kill(pid, 0)) for pid in ({bystander.pid}, os.getpid())]"
    path = save(notebook_of(TRY, attempts), tmp_path / "hw1.ipynb")
    with Runner(without=["namespaces", "landlock"]) as runner:
        if "seccomp." not in runner.protection.partition(" Its")[0]:
            pytest.skip(runner.protection)
        assert runner.extract(path, ["q1_a"]).responses["q1_a"].value == [False, True]


def test_the_keeper_outlives_a_signal(run):
    found = run("works(lambda: os.kill(os.getppid(), 9))", "time.sleep(0.05)", "q1_a = abs(1)")
    assert (found.responses["q1_a"].value, found.notes) == (1, [])


def sleepers(mark):
    return [p for p in psutil.process_iter(["cmdline"]) if p.info["cmdline"] == ["sleep", mark]]


def daemon(mark):
    return (
        "if os.fork() == 0:\n    os.setsid()\n    if os.fork() == 0:\n"
        f"        os.execvp('sleep', ['sleep', '{mark}'])\n    os._exit(0)"
    )


def test_no_process_is_left_behind(run):
    mark = f"20.{os.getpid()}"
    found = run(daemon(mark), "time.sleep(0.1)", "q1_a = abs(1)")
    assert (found.responses["q1_a"].value, found.notes) == (1, [])
    assert not sleepers(mark)


def test_too_many_processes(run):
    many = "for n in range(10):\n    subprocess.Popen(['sleep', '5'])\nelse:\n    time.sleep(2)"
    found = run(many, "q1_a = abs(1)")
    assert found.responses["q1_a"].value == 1
    assert "more than 6 processes" in found.notes[0]


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


GRADE = """
import json, os, sys
from polemark.grader.runner import Runner
with Runner() as runner:
    found = runner.extract(sys.argv[1], ["q1_a"])
    print(json.dumps([os.getuid(), runner.is_confined, found.responses["q1_a"].value]))
"""


def test_nothing_outlives_a_killed_grader(tmp_path):
    mark = f"90.{os.getpid()}"
    cells = [TRY, daemon(mark), "time.sleep(25)", "q1_a = abs(1)"]
    path = save(notebook_of(*cells), tmp_path / "hw1.ipynb")
    (temporary := tmp_path / "temporary").mkdir()
    environment = os.environ | {"TMPDIR": str(temporary)}
    with psutil.Popen([sys.executable, "-c", GRADE, path], env=environment) as grader:
        started = eventually(lambda: sleepers(mark))
        family = grader.children(recursive=True)
        grader.kill()
    assert started

    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert eventually(lambda: not any(map(is_alive, family)))
    assert not list(temporary.iterdir())


def test_an_ordinary_user_is_confined_too():
    if os.getuid() != 0:
        pytest.skip("The other tests have run as an ordinary user")
    python = shutil.which(f"python3.{sys.version_info.minor}", path="/usr/bin")
    if python is None:
        pytest.skip("There is no system Python for an ordinary user to run")
    libraries = Path(psutil.__file__).parents[1]
    if not all(each.stat().st_mode & 1 for each in libraries.parents):
        pytest.skip("The virtual environment is private to root")
    with tempfile.TemporaryDirectory() as name:
        # Laid out as a wheel installs it.
        folder, project = Path(name), Path(__file__).parents[3]
        packages = folder / "site-packages"
        for part in ("answers", "grader", "solver"):
            shutil.copytree(project / part, packages / "polemark" / part)
        (folder / "key.json").write_text("the key")
        attempts = f"q1_a = [works(lambda: open(p)) for p in ('{folder}/key.json', os.__file__)]"
        path = save(notebook_of(TRY, attempts), folder / "hw1.ipynb")
        for each in (folder, *folder.rglob("*")):
            os.chown(each, 65534, 65534)
        result = subprocess.run(
            [python, "-c", GRADE, path],
            env={"PYTHONPATH": f"{packages}:{libraries}", "HOME": name},
            cwd=name,
            user=65534,
            group=65534,
            extra_groups=[],
            stdout=subprocess.PIPE,
            check=True,
        )
    assert json.loads(result.stdout) == [65534, True, [False, True]]


def test_a_virtual_environment_inside_the_course_stays_readable():
    prefix = Path(sys.prefix).resolve()
    for course in (prefix, prefix.parent):
        trees = view_without([course]).trees
        assert not set(trees).isdisjoint(Path(psutil.__file__).resolve().parents)
        assert set(trees).isdisjoint((course / "private").parents)


def test_what_is_missing_is_said():
    assert "could use the network" not in describe(Layers(landlock=3, seccomp=True))
    assert "use the network; stop the grader" in describe(Layers(landlock=3))
    assert "could read the keys" in describe(Layers(seccomp=True))
