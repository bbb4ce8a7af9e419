"""The frozen key store in private/NAME/: who holds which variant, and the variants themselves.

Variant files are named after their content and never change, so an old revision of release.json
is all that it takes to keep the old keys.
"""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..problem_bank.variant import Variant, digest
from ..solver.errors import InputError
from .course import Assignment
from .files import read_stored, write_json
from .plan import Plan

STORE_FORMAT = 1
DROPPED = "dropped:"


@dataclass(frozen=True)
class Holding:
    """What one student, or one version of an exam, was given."""

    code: str
    variants: tuple[str | None, ...]  # one for each slot; None for a written question
    # For each sheet that a revision has replaced: each variable's name now, or a DROPPED tag.
    earlier_codes: dict[str, dict[str, str]] = field(default_factory=dict)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Holding":
        return cls(data["code"], tuple(data["variants"]), dict(data["earlier_codes"]))

    def moves_from(self, code: str) -> dict[str, str]:
        """Today's name for each variable of an earlier sheet whose question is still set."""
        moves = self.earlier_codes[code].items()
        return {then: now for then, now in moves if not now.startswith(DROPPED)}


@dataclass(frozen=True)
class Release:
    assignment: str
    revision: int
    plan: Plan
    variables: tuple[tuple[str, ...], ...]  # for each slot
    students: dict[str, Holding]
    versions: dict[str, Holding]
    renumbered_in: int = 1  # the last revision that moved, replaced or dropped a question

    @property
    def holdings(self) -> dict[str, Holding]:
        return self.students | self.versions

    @property
    def all_variables(self) -> list[str]:
        return [variable for names in self.variables for variable in names]

    @property
    def written_variables(self) -> list[str]:
        pairs = zip(self.plan.slots, self.variables, strict=True)
        return [names[0] for slot, names in pairs if not slot.options]

    @property
    def answer_variables(self) -> list[str]:
        return [name for name in self.all_variables if name not in self.written_variables]

    def only(self, *holders: str) -> "Release":
        """The release without anyone else's holding: small enough to send to a worker."""
        return replace(
            self,
            students={id: self.students[id] for id in holders if id in self.students},
            versions={label: self.versions[label] for label in holders if label in self.versions},
        )

    def to_json(self) -> dict[str, Any]:
        return (
            {"format": STORE_FORMAT}
            | vars(self)
            | {
                "plan": self.plan.to_json(),
                "students": {id: vars(holding) for id, holding in sorted(self.students.items())},
                "versions": {label: vars(holding) for label, holding in self.versions.items()},
            }
        )

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Release":
        return cls(
            assignment=data["assignment"],
            revision=data["revision"],
            plan=Plan.from_json(data["plan"]),
            variables=tuple(map(tuple, data["variables"])),
            students={id: Holding.from_json(each) for id, each in data["students"].items()},
            versions={label: Holding.from_json(each) for label, each in data["versions"].items()},
            renumbered_in=data["renumbered_in"],
        )


@dataclass(frozen=True)
class KeyStore:
    folder: Path

    @classmethod
    def of(cls, assignment: Assignment) -> "KeyStore":
        return cls(assignment.private)

    def find_release(self) -> Release | None:
        path = self.folder / "release.json"
        return read_stored(path, STORE_FORMAT, Release.from_json) if path.exists() else None

    def release(self) -> Release:
        if release := self.find_release():
            return release
        name = self.folder.name
        raise InputError(
            f"{name} has no keys in {self.folder}. Run `polemark generate {name}`, "
            f"or `polemark exam {name}` for paper."
        )

    def find_revision(self, revision: int | None) -> Release | None:
        """A revision that has been replaced, if it is still kept."""
        return KeyStore(self.folder / "history" / f"revision-{revision}").find_release()

    def save_release(self, release: Release) -> None:
        write_json(self.folder / "release.json", release.to_json())

    def archive(self, release: Release) -> Path:
        """Keep a revision that is about to be replaced, and give its folder."""
        folder = self.folder / "history" / f"revision-{release.revision}"
        write_json(folder / "release.json", release.to_json())
        return folder

    def variant(self, id: str) -> Variant:
        return _read_variant(self._variant_path(id).absolute())

    def save_variant(self, variant: Variant) -> str:
        data = {"format": STORE_FORMAT} | variant.to_json()
        id = digest(data)
        if not self._variant_path(id).exists():
            write_json(self._variant_path(id), data)
        return id

    def _variant_path(self, id: str) -> Path:
        return self.folder / "variants" / f"{id}.json"


@lru_cache(maxsize=256)
def _read_variant(path: Path) -> Variant:
    return read_stored(path, STORE_FORMAT, Variant.from_json)
