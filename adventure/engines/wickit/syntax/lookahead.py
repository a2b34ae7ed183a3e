"""Tells apart the meanings of `(`, `{`, `<` and the words that are keywords only in places.

The parser says which meanings could come next. If there are still two, the tokens ahead decide, and
for `(T)` and `f<T>(…)` so does whether the program has a type of that name.
"""

from collections.abc import Callable, Iterator

from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.syntax.lexer import SIGNS, Token

# Every other token has one reading.
AMBIGUOUS = frozenset({"(", "{", "}", "<", ">", ">>", ">=", ">>=", "as", "in", "extends", "type"})
_DECLARING = ("contract", "template", "type")
_AFTER_CAST = ("NAME", "LITERAL", "THIS", "NEW", "LPAR")
_INSIDE_TYPES = frozenset({"|", "&", "?", "->", ".", "void", "switch", "function", "contract", "extends"})
_IN_TYPE_PARAMETERS = {
    "NAME",
    "SATISFIES",
    "CONTRACT",
    "VOID",
    *(SIGNS[sign] for sign in ["<", ">>", ",", ".", "(", "[", "{", "|", "&", "?", "->"]),
}
# No type is written with more tokens than this, outside its brackets.
_FURTHEST = 500


def type_names(tokens: list[Token]) -> Iterator[str]:
    """The names that these tokens declare as types or as type parameters."""
    for at, token in enumerate(tokens[:-2]):
        if token.text in _DECLARING and tokens[at + 1].type == "NAME":
            yield tokens[at + 1].text
        if token.text in (*_DECLARING, "function", "constructor") and tokens[at + 2].text == "<":
            ahead, angles = at + 2, 0
            while tokens[ahead].type in _IN_TYPE_PARAMETERS:
                text = tokens[ahead].text
                angles += text.count("<") - (0 if text == "->" else text.count(">"))
                if angles <= 0 or (text in _DECLARING and tokens[ahead + 1].type == "NAME"):
                    break
                if angles == 1 and text in ("<", ","):
                    yield tokens[ahead + 1].text
                ahead = (tokens[ahead].partner or ahead) + 1


class Lookahead:
    def __init__(self, tokens: list[Token], types: set[str], accepts: Callable[[str], bool]) -> None:
        self.tokens = tokens
        self.types = types
        self.accepts = accepts
        self.open_angles = 0

    def readings(self, at: int) -> Iterator[Token]:
        """The token at this index, as the grammar knows it. `>>` may be two."""
        token = self.tokens[at]
        while self.open_angles and token.text.startswith(">"):
            self.open_angles -= 1
            source, start = token.span.source, token.span.start
            yield Token("_UNANGLE", ">", Span(source, start, start + 1))
            if not (rest := token.text[1:]):
                return
            token = Token(SIGNS[rest], rest, Span(source, start + 1, token.span.end))
        token.type = self._kind(token, at)
        self.open_angles += token.type == "_ANGLE"
        yield token

    def _kind(self, token: Token, at: int) -> str:
        match token.text:
            case "(" if self._is_lambda(at) and self.accepts("_LAMBDA"):
                return "_LAMBDA"
            case "(" if self._is_cast(at) and self.accepts("_CAST"):
                return "_CAST"
            case "{" if not self.accepts("LBRACE") and self.accepts("OBJECT"):
                return "OBJECT"
            case "}" if self.accepts("RBRACE"):
                return "RBRACE"
            case "<" if self.accepts("_ANGLE") and (not self.accepts("COMPARE") or self._is_generic_call(at)):
                return "_ANGLE"
            case "as" | "in" | "extends" if self.accepts(token.text.upper()):
                return token.text.upper()
            case "type" if self.tokens[at + 1].type == "NAME" and self.accepts("TYPE"):
                return "TYPE"
        return token.type

    def _is_lambda(self, at: int) -> bool:
        tokens, close = self.tokens, self.tokens[at].partner
        if tokens[close + 1].text == "->":
            return True
        if tokens[close + 1].text != ":":
            return False
        if close == at + 1 or tokens[at + 2].text in (":", ","):
            return True
        # `(x): Int -> …` is a lambda, but `c ? (x) : y -> …` is not.
        return close == at + 2 and tokens[self._past_type(close + 2, "->")].text == "->" and self._is_type(close + 2)

    def _is_cast(self, at: int) -> bool:
        close = self.tokens[at].partner
        follower = self.tokens[close + 1]
        if follower.type not in _AFTER_CAST or close == at + 1 or self._past_type(at + 1) != close:
            return False
        return follower.text != "(" or self._is_type(at + 1)

    def _is_generic_call(self, at: int) -> bool:
        end = self._past_type(at, whole=False)
        return self.tokens[end].text == "(" and self.tokens[end - 1].text in (">", ">>") and self._is_type(at + 1)

    def _is_type(self, at: int) -> bool:
        """Does what starts here start with the name of a type?"""
        while self.tokens[at].text in ("(", ")", "->") or (
            self.tokens[at].type == "NAME" and self.tokens[at + 1].text == "."
        ):
            at += 2 if self.tokens[at].type == "NAME" else 1
        return self.tokens[at].text in self.types or self.tokens[at].text in ("contract", "switch", "void")

    def _past_type(self, at: int, stop: str = "", whole: bool = True) -> int:
        """The index of the first token that can be no part of a type, or if not *whole*, that is past one `<…>`."""
        angles = 0
        for _ in range(_FURTHEST):
            token = self.tokens[at]
            if token.text == stop and not angles:
                break
            if token.text in ("(", "{") or (token.text == "[" and token.partner == at + 1):
                at = token.partner
            elif token.text == "<":
                angles += 1
            elif token.text in (">", ">>") and angles >= len(token.text):
                angles -= len(token.text)
                if not angles and not whole:
                    return at + 1
            elif not (token.type == "NAME" or token.text in _INSIDE_TYPES or (token.text == "," and angles)):
                break
            at += 1
        return len(self.tokens) - 1 if angles else at
