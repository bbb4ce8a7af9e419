"""Unicode, LaTeX and Python spellings reduced to one plain notation."""

import re
import unicodedata

from ..base import Unreadable
from .limits import MAX_NESTING

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta",
    "η": "eta", "θ": "theta", "λ": "lambda", "ξ": "xi", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "φ": "phi", "ψ": "psi", "ω": "omega", "Δ": "Delta", "Φ": "Phi", "π": "pi",
}  # fmt: skip

_CHARACTERS = str.maketrans(
    GREEK
    | dict.fromkeys("−–—‐‑‒―", "-")
    | dict.fromkeys("×·⋅∙•∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("≈≃≅", "=")
    | dict.fromkeys("≤≦⩽", "<=")
    | dict.fromkeys("≥≧⩾", ">=")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff$`", "")
    | dict.fromkeys("∪⋃∨", " or ")
    | dict.fromkeys("∩∧", " and ")
    | {"≠": "!=", "∞": "inf", "√": " sqrt ", "∈": " in ", "μ": "u", "Ω": "ohm", "\t": " "}
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵗˢʲᵀ"
_LOWERED = str.maketrans(_SUPERSCRIPTS + "·˙", "0123456789+-()tsjT..")
_SUPERSCRIPT_RUN = re.compile(f"[{_SUPERSCRIPTS}]+(?:[.·˙][{_SUPERSCRIPTS}]+)?")
_VULGAR_FRACTION = re.compile(r"(\d*)([¼-¾⅐-⅞])")

# In a Python string with no r before it, \f, \t, \a, \b, \r, \n and \v lose their backslash.
_DAMAGED = re.compile(
    r"\f|\a|\x08|\v|\t(?=imes|ext|frac|au|heta|an)|\r(?=ight|m\b)|\n(?=eq?\b|eq\d)"
)
_MENDED = dict(zip("\f\a\b\v\t\r\n", "fabvtrn", strict=True))
_COMMANDS = {
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("le", "leq", "leqslant"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant"), ">="),
    **dict.fromkeys(("approx", "simeq", "sim"), "="),
    **dict.fromkeys(("emptyset", "varnothing"), "∅"),
    **dict.fromkeys(("cup", "lor", "vee"), " or "),
    **dict.fromkeys(("cap", "land", "wedge"), " and "),
    **dict.fromkeys(("left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr"), ""),
    **dict.fromkeys(("displaystyle", "rm"), ""),
    **dict.fromkeys(("quad", "qquad"), " "),
    "pm": "±", "mp": "∓", "infty": "inf", "ne": "!=", "neq": "!=", "lt": "<", "gt": ">",
    "div": "/", "in": " in ", "mid": "|", "degree": "°", "circ": "°", "jmath": "j",
    "mu": "u", "Omega": "ohm", "sqrt": " sqrt",
}  # fmt: skip
_FONT = re.compile(r"\\(?:text(?:rm|bf|it)?|math(?:rm|bf|it|bb)|operatorname|mbox)\s*\{([^{}]*)\}")
_ENVIRONMENT = re.compile(
    r"\\begin\{([bp]?matrix|array)\}(?:\{[lcr]+\})?(.*?)\\end\{\1\}", re.DOTALL
)
_TWO_PART = re.compile(r"\\[dtc]?frac|\\sqrt\s*\[(\d+)\]|\\boxed")
_MODULE = re.compile(
    r"\b(?:np|numpy|c?math|mpmath|sp|sy|sym|smp|sympy|scipy|signal|ct|ctl|ctrl|control|matlab"
    r"|fractions|S)\.(?=[A-Za-z])(log\b)?"
)
_QUOTED = re.compile(r"""r?("{3}|'{3}|["'])([^"']*)\1""")


def normalise(text: str) -> str:
    """The same mathematics in ASCII, but for ± ∓ ° ∅ and what the grammar does not know."""
    text = _DAMAGED.sub(lambda found: "\\" + _MENDED[found[0]], text)
    text = re.sub(r"(?m)(?<=\S) *#.*$", "", text).replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = _from_unicode(text)
    text = text.translate(_CHARACTERS).replace("{,}", ",")
    if "\\" in text:
        text = _from_latex(text)
    return _from_python(text).strip().rstrip(" ;,")


def _from_unicode(text: str) -> str:
    text = _SUPERSCRIPT_RUN.sub(lambda found: f"^({found[0].translate(_LOWERED)})", text)
    text = _VULGAR_FRACTION.sub(lambda m: f"({m[1]}+{m[2]})" if m[1] else f"({m[2]})", text)
    return unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))


def _from_latex(text: str) -> str:
    # A doubled backslash before a command comes from an escaped Python string.
    text = re.sub(
        r"\\\\(?=begin|end|[dt]?frac|sqrt|left|right|cdot|times|pm|infty|text)", r"\\", text
    )
    text = _ENVIRONMENT.sub(_matrix, text)
    text = re.sub(r"\^\s*(?:\{\s*\\circ\s*\}|\\circ)", "°", text)
    text = _FONT.sub(r" \1 ", text)
    text = _fractions(text, 0)
    text = re.sub(r"\\[,;: ]|~", " ", text)
    text = re.sub(r"\\[!()\[\]]|\\(?=[{}%_&])", "", text)
    return re.sub(r"\\([A-Za-z]+)", lambda m: _COMMANDS.get(m[1], " " + m[1]), text)


def _matrix(found: re.Match[str]) -> str:
    # With no r before the string, the \\ between rows arrives as one backslash.
    rows = re.split(r"\\\\|\\(?=[\s\d-])" if "\\\\" not in found[2] else r"\\\\", found[2])
    cells = (" ".join(row.split()).replace("&", ",") for row in rows if row.strip())
    return "[" + ", ".join(f"[{row}]" for row in cells) + "]"


def _fractions(text: str, depth: int) -> str:
    if depth > MAX_NESTING:
        raise Unreadable(f"It is nested more than {MAX_NESTING} deep. Simplify it.")
    done = ""
    while found := _TWO_PART.search(text):
        done += text[: found.start()]
        first, text = _argument(text[found.end() :])
        first = _fractions(first, depth + 1)
        if found[0] == r"\boxed":
            done += first
        elif found[1]:
            done += f"(({first})^(1/{found[1]}))"
        else:
            second, text = _argument(text)
            done += f"(({first})/({_fractions(second, depth + 1)}))"
    return done + text


def _argument(text: str) -> tuple[str, str]:
    """The LaTeX argument that the text starts with, and the rest."""
    text = text.lstrip()
    if found := re.match(r"\\[A-Za-z]+|\w", text):
        return found[0], text[found.end() :]
    depth = 0
    for place, character in enumerate(text):
        depth += (character == "{") - (character == "}")
        if depth == 0:
            if place:
                return text[1:place], text[place + 1 :]
            break
    raise Unreadable(r"A LaTeX fraction is incomplete. Write it as `\frac{1}{s+2}`.")


def _from_python(text: str) -> str:
    text = _MODULE.sub(lambda found: "ln" if found[1] else "", text)
    text = re.sub(r"(?<=\d)'(?=\d{3}\b)", "", text)
    text = _QUOTED.sub(r"\2", text)
    text = re.sub(r"\+\s*/\s*-|(?<![^\s\d(\[{,;=)])\+-(?=[\s\d.ji(]|sqrt)", _plus_minus, text)
    text = text.replace("-/+", "∓").replace("**", "^").replace("==", "=").replace("~=", "=")
    text = re.sub(r"\.(?=[*/^])(?<!\d\.)", "", text)
    text = re.sub(r"(?<=\d)\s*[xX]\s*(?=10\s*\^)", "*", text)
    return re.sub(r"(?<=[^\d.])\.\s*$|(?<=\.\d)\.\s*$|(?<=\.\d\d)\.\s*$", "", text)


def _plus_minus(found: re.Match[str]) -> str:
    """ "+-" is ± too, unless the text is a formula in s or t, where it is plus a negative."""
    is_formula = "/" not in found[0] and re.search(r"(?<![a-z/])[st]\b(?![\s\d,_]*=)", found.string)
    return found[0] if is_formula else "±"
