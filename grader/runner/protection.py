"""What is and is not confined, in plain words."""

from dataclasses import dataclass

NO_CODE = "No notebook code is run: only typed answers are marked."


@dataclass(frozen=True)
class Layers:
    """The means of confinement in force. `landlock` is its version, or 0."""

    namespaces: bool = False
    landlock: int = 0
    seccomp: bool = False

    @property
    def gaps(self) -> list[str]:
        """What notebook code could still do."""
        files = self.namespaces or self.landlock > 0
        closed = {
            "read the keys, other submissions and your own files": files,
            "change or delete your files": files,
            "change the permissions of your files": self.namespaces or self.seccomp,
            "use the network": self.namespaces or self.seccomp,
            "stop the grader": self.namespaces or self.seccomp or self.landlock >= 6,
            "leave a process running": self.namespaces or self.seccomp,
        }
        return [gap for gap, is_closed in closed.items() if not is_closed]


def describe(layers: Layers) -> str:
    means = {
        "namespaces": layers.namespaces,
        "Landlock": layers.landlock,
        "seccomp": layers.seccomp,
    }
    used = [name for name, is_used in means.items() if is_used]
    absent = [name for name in means if name not in used]
    note = f" Not available here: {_listed(absent)}." if used and absent else ""
    if not layers.gaps:
        return (
            f"Notebook code is confined by {_listed(used)}. It cannot read the course, other "
            "submissions or your files, write outside its scratch folder, use the network, signal "
            f"the grader or leave a process behind. Its time and memory are limited.{note}"
        )
    extent = f"only partly confined, by {_listed(used)}" if used else "NOT confined"
    return (
        f"Notebook code is {extent}. Its time and memory are limited, but it could "
        f"{_listed(layers.gaps, ';')}.{note} For work that you do not trust, grade on a recent "
        "Linux or use --no-run."
    )


def _listed(items: list[str], comma: str = ",") -> str:
    joint = "; and " if comma == ";" else " and "
    return joint.join(filter(None, [f"{comma} ".join(items[:-1]), items[-1]]))
