"""The text file that Blackboard adds to each attempt."""

import re
from dataclasses import dataclass

from .entries import Entry

_LONGEST = 100_000


@dataclass(frozen=True)
class Receipt:
    """`original_names` undoes Blackboard's mangling, by the name in the download."""

    student_name: str
    original_names: dict[str, str]


def read_receipt(entry: Entry) -> Receipt:
    text = entry.head(_LONGEST).decode("utf-8-sig", "replace").replace("\r", "")
    name = re.match(r"Name: (.*) \(.*\)", text)
    files = re.findall(r"^[ \t]*Original filename: (.+)\n[ \t]*Filename: (.+)", text, re.MULTILINE)
    return Receipt(
        name[1] if name else "", {stored.strip(): original.strip() for original, stored in files}
    )
