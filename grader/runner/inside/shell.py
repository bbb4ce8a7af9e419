"""The namespace of a notebook, and IPython for the statements that need it."""

import builtins
import sys
from functools import cache
from types import ModuleType
from typing import Any

MAIN = ModuleType("__main__")


def notebook_namespace() -> dict[str, Any]:
    """With the names that Jupyter provides. IPython itself loads only if something asks for it."""
    sys.modules["__main__"] = MAIN
    builtins.__dict__.setdefault("display", lambda *shown, **options: None)
    builtins.__dict__.update(get_ipython=jupyter_shell, exit=sys.exit, quit=sys.exit)
    vars(MAIN).update(exit=sys.exit, quit=sys.exit)
    return vars(MAIN)


@cache
def jupyter_shell() -> Any:
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    class Shell(InteractiveShell):
        system = InteractiveShell.system_raw  # the other way needs a terminal

        def enable_gui(self, gui: str | None = None) -> None:
            """There is no screen."""

        def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
            return None, "agg"

        def init_virtualenv(self) -> None:
            """The environment is chosen already."""

    config = Config({"HistoryManager": {"enabled": False}})
    shell = Shell.instance(config=config, user_module=MAIN)
    # Typesetting what nobody will see is slow.
    shell.display_formatter.active_types = []  # pyright: ignore
    return shell
