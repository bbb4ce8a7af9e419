"""One of a few named options."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, Self

from ..solver.errors import InputError
from .base import Answer, Mark, Unreadable, quote, right, wrong
from .plain import Plain, describe
from .wording import listed

_LEAD_IN = re.compile(
    r"^(?:answer |it s |(?:it|(?:the )?(?:closed loop )?(?:system|loop)) is )(?:an? )?"
)
#: Other names that an option has in any course. They never displace an option's own text.
_USUAL_SYNONYMS = {
    "yes": ("y", "true"),
    "no": ("n", "false"),
    "true": ("yes", "t"),
    "false": ("no", "f"),
    "marginallystable": ("marginal", "marginally", "marginal stability"),
    "marginal": ("marginally stable",),
    "criticallydamped": ("critical", "critical damping"),
    "nonminimumphase": ("not minimum phase", "nmp"),
    "clockwise": ("cw",),
    "anticlockwise": ("counterclockwise", "ccw"),
    "counterclockwise": ("anticlockwise", "ccw"),
}


def _spelling(text: str) -> str:
    """The text without case, spaces or punctuation. Signs and decimal points stay."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    words = re.findall(r"(?<![^\W_])-(?=[\d.]|inf|∞)|(?<=\d)[./](?=\d)|[^\W_]+|[<>=≤≥∞+]", text)
    return _LEAD_IN.sub("", " ".join(words)).replace(" ", "") or text.strip()


class Choice(Answer[str]):
    """An option is named by its whole text, or by one of its `synonyms`: {option: [names]}."""

    has_tolerance = False

    def __init__(
        self,
        key: Any,
        options: Iterable[str] = (),
        *,
        synonyms: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        self.options = tuple(map(str, options))
        self.synonyms = {
            option: [names] if isinstance(names, str) else list(names)
            for option, names in (synonyms or {}).items()
        }
        self._meanings = self._table()
        super().__init__(key)

    def _table(self) -> dict[str, str]:
        if len(self.options) < 2:
            raise InputError('A Choice needs two options or more: Choice("a", ["a", "b"]).')
        if unknown := set(self.synonyms) - set(self.options):
            raise InputError(f"There are synonyms for {min(unknown)!r}, which is not an option.")
        own: dict[str, str] = {}
        for option in self.options:
            for name in (option, *self.synonyms.get(option, ())):
                if own.setdefault(_spelling(name), option) != option:
                    raise InputError(f"{name!r} could mean two options of a Choice. Reword one.")
        usual = {
            _spelling(name): option
            for option in self.options
            for name in _USUAL_SYNONYMS.get(_spelling(option), ())
        }
        return usual | own

    @classmethod
    def reader(cls, **options: Any) -> Self:
        return cls(options.get("options", ["yes"])[0], **options)

    def _reader_options(self) -> dict[str, Any]:
        return {"options": list(self.options), "synonyms": self.synonyms or None}

    def _read(self, plain: Plain) -> str:
        text = describe(plain.strip() if isinstance(plain, str) else plain, limit=500)
        for candidate in (text, text.rpartition("=")[2]):
            if option := self._meanings.get(_spelling(candidate)):
                return option
            if re.search(r"[,;]|\bor\b", text):
                break
        options = listed(map(quote, self.options), "or")
        raise Unreadable(f"{quote(text)} is not one of the options. Write {options}, in quotes.")

    def _compare(self, value: str) -> Mark:
        return right() if value == self.value else wrong("This is not the right option.")

    def show(self, value: str) -> str:
        return value

    @property
    def source(self) -> str:
        return f'"{self.value}"' if not set(self.value) & set('"\\\n') else repr(self.value)

    @property
    def hint(self) -> str:
        return "one of " + listed((f'"{option}"' for option in self.options), "or")

    @property
    def accepted(self) -> str:
        return self.shown

    def is_near(self, value: str) -> bool:
        """Every option belongs to this problem."""
        return True


class YesNo(Choice):
    """The key is a bool; the read value is "yes" or "no"."""

    def __init__(self, key: Any) -> None:
        super().__init__(key, ("yes", "no"))

    def _reader_options(self) -> dict[str, Any]:
        return {}

    @property
    def hint(self) -> str:
        return '"yes" or "no"'
