"""Spaces that separate items, as in MATLAB's [1 -2; 0 3] or a printed numpy array."""

from .tokens import CLOSERS, OPENERS, SIGNS, Kind, Token
from .tree import Layout

_COMMA = Token(Kind.MARK, ",")


def with_commas(tokens: list[Token], layout: Layout) -> list[Token]:
    """The tokens with a comma for each such space. Text that has commas is taken at its word."""
    if layout is Layout.RANGE:
        return tokens
    if layout is Layout.SINGLE:
        return _split(tokens, layout) if any(token.text == "[" for token in tokens) else tokens
    return tokens if any(token.text == "," for token in tokens) else _split(tokens, layout)


def _split(tokens: list[Token], layout: Layout) -> list[Token]:
    result: list[Token] = []
    separating = [_spaces_separate(tokens, None, layout)]
    for place, token in enumerate(tokens):
        follows_space = token.spaced and result and result[-1].ends_operand
        if follows_space and separating[-1] and _starts_item(tokens, place, layout):
            result.append(_COMMA)
        if token.text in OPENERS:
            separating.append(_spaces_separate(tokens, place, layout))
        elif token.text in CLOSERS and len(separating) > 1:
            separating.pop()
        result.append(token)
    return result


def _spaces_separate(tokens: list[Token], start: int | None, layout: Layout) -> bool:
    """Whether spaces separate items in the bracket that opens at `start`."""
    if start is None:
        return layout is not Layout.SINGLE and not any(token.text == "[" for token in tokens)
    if tokens[start].text != "[":
        return False
    if layout is not Layout.SINGLE:
        return True
    after = (t for t in tokens[start + 1 :] if t.kind is not Kind.NUMBER and t.text not in SIGNS)
    return next(after).text == "]"


def _starts_item(tokens: list[Token], place: int, layout: Layout) -> bool:
    token, following = tokens[place], tokens[place + 1 : place + 3]
    if token.text in ("+", "-"):
        if layout is Layout.LIST and "j" in (other.text for other in following):
            return tokens[place - 1].text == "j"  # -1 -2j is one number
        return not following[0].spaced
    if layout is Layout.LIST:
        is_j_prefix = tokens[place - 1].text == "j" and tokens[place - 2].kind is not Kind.NUMBER
        return token.kind is Kind.NUMBER and not is_j_prefix
    return token.starts_operand
