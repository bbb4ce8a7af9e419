"""The roster, indexed by everything that a file name can say about a student."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...generator.roster import Student

# Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})
_GERMAN_LETTERS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class _Index:
    def __init__(self) -> None:
        self._students: dict[str, dict[str, Student]] = defaultdict(dict)

    def add(self, keys: Iterable[str], student: Student) -> None:
        for key in filter(None, keys):
            self._students[key][student.id] = student

    def get(self, key: str) -> list[Student]:
        return list(self._students[key].values()) if key in self._students else []


class Directory:
    """Each look-up gives all who fit, so that the caller can refuse to choose between them."""

    def __init__(self, students: Sequence[Student]) -> None:
        self._ids, self._aliases, self._shortened = _Index(), _Index(), _Index()
        self._names, self._respelt_names = _Index(), _Index()
        for student in students:
            self._add(student)

    def _add(self, student: Student) -> None:
        others = [text.casefold() for text in (student.email, *student.aliases)]
        self._ids.add([student.id.casefold()], student)
        self._aliases.add(others, student)
        self._shortened.add(map(_shortened, [student.id.casefold(), *others]), student)
        self._names.add(_orders(name_words(student.name)), student)
        if not student.name.isascii():
            lower = student.name.lower()
            for spelling in (lower.translate(_GERMAN_LETTERS), re.sub(r"[^\0-\x7f]", "", lower)):
                keys = _orders(name_words(spelling))
                self._respelt_names.add((key for key in keys if len(key) > 3), student)

    def with_id(self, text: str) -> list[Student]:
        return self._ids.get(text.casefold())

    def with_identifier(self, text: str) -> list[Student]:
        """By id, else by alias or address, else without leading zeros or the mail domain."""
        key = text.strip().casefold()
        unpadded = _shortened(key) if key.isdigit() else key
        return self._ids.get(key) or self._aliases.get(key) or self._shortened.get(unpadded)

    def with_lms_number(self, lms: str, number: str) -> list[Student]:
        return self._aliases.get(f"{lms}:{number}")

    def with_name(self, text: str) -> list[Student]:
        """Whatever its case, accents and spacing, with the family name first or last."""
        key = "".join(name_words(text))
        return self._names.get(key) or self._respelt_names.get(key)


def name_words(name: str) -> list[str]:
    plain = name.casefold()
    if not plain.isascii():
        letters = unicodedata.normalize("NFKD", plain.translate(_PLAIN_LETTERS))
        plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain)


def _orders(words: list[str]) -> list[str]:
    return ["".join(words[start:] + words[:start]) for start in range(len(words))]


def _shortened(identifier: str) -> str:
    if identifier.isdigit():
        return identifier.lstrip("0") if len(identifier.lstrip("0")) >= 3 else ""
    return identifier.partition("@")[0] if "@" in identifier else ""
