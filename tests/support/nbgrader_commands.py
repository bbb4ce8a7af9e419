"""Runs nbgrader's real commands, each in a process of its own.

nbgrader takes seconds to import, so one server imports it and forks for every command.
"""

import json
import os
import subprocess
import sys
import sysconfig
import traceback
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Ran:
    status: int
    log: str


class Commands:
    def __init__(self, home: Path):
        self._log = home / "command.log"
        self.environment = os.environ | {
            "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]]),
            "JUPYTER_CONFIG_DIR": str(home / "config"),
            "JUPYTER_DATA_DIR": str(home / "data"),
            "IPYTHONDIR": str(home / "ipython"),
        }
        for name in "JUPYTERHUB_USER", "PYTEST_CURRENT_TEST":
            self.environment.pop(name, None)
        self._server = subprocess.Popen(
            [sys.executable, __file__],
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def attempt(self, folder, command, user=None):
        """`command` begins with nbgrader or polemark. `user` is a JupyterHub login."""
        request = [str(folder), command.split(), user, str(self._log)]
        print(json.dumps(request), file=self._server.stdin, flush=True)
        return Ran(int(self._server.stdout.readline()), self._log.read_text())

    def run(self, folder, command, user=None):
        ran = self.attempt(folder, command, user)
        assert ran.status == 0, ran.log
        return ran.log

    def close(self):
        self._server.communicate()


def _execute(folder, arguments, user, log):
    import atexit

    from nbgrader.apps.nbgraderapp import main as nbgrader

    from polemark.cli.main import main as polemark

    os.chdir(folder)
    with open(log, "w") as file:  # noqa: PTH123
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    if user:
        os.environ["JUPYTERHUB_USER"] = user
    sys.argv, status = arguments, 0
    try:
        {"nbgrader": nbgrader, "polemark": polemark}[arguments[0]]()
    except SystemExit as exit:
        status = int(bool(exit.code))
    except BaseException:
        traceback.print_exc()
        status = 1
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


if __name__ == "__main__":
    import nbgrader.apps.nbgraderapp  # noqa: F401

    import polemark.cli.main  # noqa: F401

    for line in sys.stdin:
        if (child := os.fork()) == 0:
            _execute(*json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
