"""The functions that an answer may use."""

import cmath
import math
from collections.abc import Callable

FUNCTIONS: dict[str, Callable[..., complex]] = {
    "sqrt": cmath.sqrt,
    "exp": cmath.exp,
    "ln": cmath.log,
    "log10": cmath.log10,
    "log2": lambda x: cmath.log(x, 2),
    "sin": cmath.sin,
    "cos": cmath.cos,
    "tan": cmath.tan,
    "sinh": cmath.sinh,
    "cosh": cmath.cosh,
    "tanh": cmath.tanh,
    "asin": cmath.asin,
    "acos": cmath.acos,
    "atan": cmath.atan,
    "atan2": lambda y, x: math.atan2(y.real, x.real),
    "abs": lambda x: abs(x),
    "degrees": lambda x: x * 180 / math.pi,
    "radians": lambda x: x * math.pi / 180,
    "round": lambda x, digits=0: round(x.real, int(max(-20, min(20, digits.real)))),
}

#: Names that build a value of some answer type, which that type's reader interprets.
CONSTRUCTORS = (
    "log", "array", "float", "complex", "Rational", "pow", "tf", "zpk", "eye", "diag", "set",
    "Interval", "Interval.open", "Interval.Lopen", "Interval.Ropen", "And", "Or", "Eq", "Ne",
)  # fmt: skip

ALIASES = {
    "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2",
    "log_10": "log10", "log_{10}": "log10", "rad2deg": "degrees", "deg2rad": "radians",
    "Fraction": "Rational", "Decimal": "float", "float64": "float", "Float": "float",
    "Integer": "float", "Matrix": "array", "matrix": "array", "asarray": "array",
    "identity": "eye", "FiniteSet": "set", "Union": "Or", "Intersection": "And",
    "TransferFunction": "tf", "lti": "tf",
}  # fmt: skip

#: The unit step and the unit impulse, which are known only where t is.
SIGNAL_ALIASES = {
    **dict.fromkeys(("u", "u_s", "H", "Heaviside", "heaviside", "step", "theta"), "step"),
    **dict.fromkeys(("delta", "DiracDelta", "dirac"), "delta"),
}
