"""Any Python object as bounded, strict JSON, so that an answer travels as data.

This file also runs inside the student's process: it uses the standard library alone and
recognises numpy, sympy, scipy and python-control objects by their looks.

A plain value is None, a bool, an int, a finite float, a str, a list, or a dict tagged with "$":

    tuple, set   items            complex   re, im
    dict         items (pairs)    float     text ("inf", "-inf" or "nan")
    tf           num, den         math      text (a sympy expression, a fraction)
    opaque       text (what the object was, in words)
"""

import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias

Plain: TypeAlias = "bool | int | float | str | list[Any] | dict[str, Any] | None"

MAX_DEPTH = 8
MAX_VALUES = 20_000
MAX_TEXT = 50_000
MAX_CHARACTERS = 200_000
MAX_BITS = 1000
MAX_STATES = 12
MAX_SYMPY_NODES = 2000

_FIELDS = {
    **dict.fromkeys(("tuple", "set", "dict"), frozenset({"items"})),
    **dict.fromkeys(("float", "math", "opaque"), frozenset({"text"})),
    "complex": frozenset({"re", "im"}),
    "tf": frozenset({"num", "den"}),
}


class _TooLarge(Exception):
    pass


def to_plain(obj: Any) -> Plain:
    """The plain form of `obj`. It never raises, and leaves a plain value as it is."""
    try:
        return _Converter().convert(obj, 0)
    except (_TooLarge, RecursionError, MemoryError):
        return _opaque("a value too large to be an answer")
    except Exception:
        return _unknown(obj)


def tag_of(plain: Plain) -> str | None:
    """The "$" tag of a plain value, if it has one."""
    return plain.get("$") if isinstance(plain, dict) else None


def items_of(plain: Plain) -> list[Plain] | None:
    """The members of a plain list, tuple or set; None for anything else."""
    if isinstance(plain, dict) and plain.get("$") in ("tuple", "set"):
        return plain["items"]
    return plain if isinstance(plain, list) else None


def describe(plain: Plain, limit: int = 200) -> str:
    """Short text that shows a plain value much as it was typed."""
    text = _text(to_plain(plain))
    return text if len(text) <= limit else text[: limit - 1] + "…"


def _text(plain: Plain) -> str:
    match plain:
        case None:
            return "..."
        case float():
            return f"{plain:.10g}"
        case list():
            return f"[{', '.join(map(_text, plain))}]"
        case {"$": "tuple", "items": items}:
            return f"({', '.join(map(_text, items))})"
        case {"$": "set", "items": items}:
            return f"{{{', '.join(map(_text, items))}}}"
        case {"$": "dict", "items": pairs}:
            return "{" + ", ".join(f"{_text(key)}: {_text(value)}" for key, value in pairs) + "}"
        case {"$": "complex", "re": real, "im": imaginary}:
            return f"{_text(real)}+{_text(imaginary)}j".replace("+-", "-")
        case {"$": "tf", "num": num, "den": den}:
            return f"tf({_text(num)}, {_text(den)})"
        case {"text": text}:
            return text
    return str(plain)


def _opaque(text: str) -> Plain:
    return {"$": "opaque", "text": text}


def _unknown(obj: Any) -> Plain:
    return _opaque(f"a Python object of type {type(obj).__name__[:60]}")


def _float(value: float) -> Plain:
    return value if math.isfinite(value) else {"$": "float", "text": str(value)}


def _libraries(obj: Any) -> set[str]:
    return {str(kind.__module__).partition(".")[0] for kind in type(obj).__mro__}


def _is_tagged(obj: Mapping[Any, Any]) -> bool:
    tag = obj.get("$")
    if not isinstance(tag, str) or tag not in _FIELDS or set(obj) != {"$", *_FIELDS[tag]}:
        return False
    if tag == "complex":
        return True
    if tag == "float":
        return obj["text"] in ("inf", "-inf", "nan")
    if "text" in obj:
        return isinstance(obj["text"], str)
    if tag == "dict" and isinstance(obj["items"], list):
        return all(isinstance(pair, list) and len(pair) == 2 for pair in obj["items"])
    return all(isinstance(obj[field], list) for field in _FIELDS[tag])


class _Converter:
    """One conversion, with its running allowance of values and characters."""

    def __init__(self) -> None:
        self.values = MAX_VALUES
        self.characters = MAX_CHARACTERS

    def convert(self, obj: Any, depth: int) -> Plain:
        self.values -= 1
        if self.values < 0 or depth > MAX_DEPTH:
            raise _TooLarge
        return self._value(obj, depth)

    def _value(self, obj: Any, depth: int) -> Plain:
        if obj is None or obj is Ellipsis:
            return None
        if isinstance(obj, bool):
            return obj
        if isinstance(obj, str):
            return self._string(obj)
        if isinstance(obj, int | float | complex | Fraction | Decimal):
            return self._number(obj)
        if isinstance(obj, list | range):
            return self._each(obj, depth)
        if isinstance(obj, tuple):
            return {"$": "tuple", "items": self._each(obj, depth)}
        if isinstance(obj, set | frozenset):
            return {"$": "set", "items": sorted(self._each(obj, depth), key=repr)}
        if isinstance(obj, Mapping):
            return self._mapping(obj, depth)
        return self._foreign(obj, depth)

    def _each(self, items: Iterable[Any], depth: int) -> list[Plain]:
        return [self.convert(item, depth + 1) for item in items]

    def _string(self, text: str) -> str:
        self.characters -= len(text)
        if len(text) > MAX_TEXT or self.characters < 0:
            raise _TooLarge
        # A lone surrogate cannot be written to a UTF-8 file.
        return str.encode(text, "utf-8", "replace").decode()

    def _math(self, text: str) -> Plain:
        return {"$": "math", "text": self._string(text)}

    def _number(self, number: Any) -> Plain:
        if isinstance(number, numbers.Rational):
            top, bottom = int(number.numerator), int(number.denominator)
            if max(top.bit_length(), bottom.bit_length()) <= MAX_BITS:
                return top if bottom == 1 else self._math(f"{top}/{bottom}")
            if abs(top.bit_length() - bottom.bit_length()) > MAX_BITS:
                raise _TooLarge
            return top / bottom
        if isinstance(number, numbers.Real | Decimal):
            return _float(float(number))
        value = complex(number)
        return {"$": "complex", "re": _float(value.real), "im": _float(value.imag)}

    def _mapping(self, obj: Mapping[Any, Any], depth: int) -> Plain:
        if not _is_tagged(obj):
            return {"$": "dict", "items": [self._each(pair, depth) for pair in obj.items()]}
        tag = obj["$"]
        if tag == "dict":
            return {"$": tag, "items": [self._each(pair, depth) for pair in obj["items"]]}
        if tag == "complex":
            return self._number(
                complex(
                    *(float(_text(p) if isinstance(p, dict) else p) for p in (obj["re"], obj["im"]))
                )
            )
        if "text" in obj:
            return {"$": tag, "text": self._string(obj["text"])}
        return {"$": tag} | {name: self._each(obj[name], depth) for name in sorted(_FIELDS[tag])}

    def _foreign(self, obj: Any, depth: int) -> Plain:
        libraries = _libraries(obj)
        if "polemark" in libraries and hasattr(obj, "as_response"):
            return self._value(obj.as_response(), depth)
        if "sympy" in libraries:
            return self._sympy(obj, depth)
        if isinstance(obj, numbers.Complex):
            return self._number(obj)
        if libraries & {"control", "scipy"} and hasattr(obj, "dt"):
            return self._linear_system(obj, depth)
        if libraries & {"polemark", "numpy"} and hasattr(obj, "coefficients"):
            return self._tf(obj.coefficients, [1], depth)
        if "polemark" in libraries and hasattr(obj, "den"):
            return self._math(str(obj))
        if "numpy" in libraries and hasattr(obj, "coef"):
            return self._tf(obj.convert().coef[::-1], [1], depth)
        if libraries & {"numpy", "mpmath", "pandas"} and hasattr(obj, "tolist"):
            if getattr(obj, "size", 0) > MAX_VALUES:
                raise _TooLarge
            return self._value(obj.tolist(), depth)
        if "mpmath" in libraries and hasattr(obj, "_mpf_"):
            return _float(float(obj))
        if "pint" in libraries:
            return self._string(f"{obj:~}")
        if type(obj).__name__ in ("dict_keys", "dict_values"):
            return self._each(obj, depth)
        return _unknown(obj)

    def _tf(self, num: Iterable[Any], den: Iterable[Any], depth: int) -> Plain:
        return {"$": "tf", "num": self._each(num, depth), "den": self._each(den, depth)}

    def _linear_system(self, system: Any, depth: int) -> Plain:
        if system.dt:
            return _opaque("a discrete-time system")
        if "scipy" in _libraries(system):
            system = system.to_tf()
            return self._tf(system.num, system.den, depth)
        if (system.ninputs, system.noutputs) != (1, 1):
            return _opaque("a system with several inputs or outputs")
        if hasattr(system, "A"):
            return self._tf(*_state_space_polynomials(system), depth)
        return self._tf(system.num[0][0], system.den[0][0], depth)

    def _sympy(self, obj: Any, depth: int) -> Plain:
        kind = type(obj).__name__
        if getattr(obj, "is_Matrix", False):
            if obj.shape[0] * obj.shape[1] > MAX_VALUES:
                raise _TooLarge
            return self._each(obj.tolist(), depth)
        if kind in ("BooleanTrue", "BooleanFalse"):
            return bool(obj)
        if kind == "FiniteSet":
            return {"$": "set", "items": self._each(obj.args, depth)}
        if kind == "Tuple":
            return self._value(obj.args, depth)
        if kind == "TransferFunction":
            obj = obj.num / obj.den
        if getattr(obj, "is_Poly", False):
            obj = obj.as_expr()
        if getattr(obj, "is_Rational", False):
            return self._number(Fraction(obj.p, obj.q))
        if len(list(islice(_subexpressions(obj), MAX_SYMPY_NODES + 1))) > MAX_SYMPY_NODES:
            raise _TooLarge
        text = str(obj)
        if "RootOf" in text:
            roots = {part for part in _subexpressions(obj) if "RootOf" in type(part).__name__}
            text = str(obj.xreplace({root: root.evalf(17) for root in roots}))
        return self._math(text)


def _subexpressions(expression: Any) -> Iterable[Any]:
    waiting = [expression]
    while waiting:
        part = waiting.pop()
        yield part
        waiting.extend(getattr(part, "args", ()))


def _state_space_polynomials(system: Any) -> tuple[list[float], list[float]]:
    """C(sI − A)⁻¹B + D by the Faddeev–LeVerrier recursion, exactly, so no false zero appears."""
    size = range(len(system.A))
    if len(size) > MAX_STATES:
        raise _TooLarge
    a, b, c, d = (
        [[Fraction(repr(float(entry))) for entry in row] for row in matrix.tolist()]
        for matrix in (system.A, system.B, system.C, system.D)
    )
    num, den = [d[0][0]], [Fraction(1)]
    term = [[Fraction(i == j) for j in size] for i in size]
    for step in size:
        through = sum(c[0][i] * term[i][j] * b[j][0] for i in size for j in size)
        term = [[sum(a[i][k] * term[k][j] for k in size) for j in size] for i in size]
        den.append(Fraction(-sum(term[i][i] for i in size), step + 1))
        num.append(through + d[0][0] * den[-1])
        term = [[term[i][j] + den[-1] * (i == j) for j in size] for i in size]
    return [float(value) for value in num], [float(value) for value in den]
