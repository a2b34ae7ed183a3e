"""What every lexer does, or has to say: brackets, escapes, and text that is no token."""

import re
from collections.abc import Mapping

from lark import Token

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.toolkit.wording import listed

CLOSER_OF = {"(": ")", "[": "]", "{": "}", "${": "}"}
BRACKETS = frozenset("()[]{}")


def span_of(source: Source, token: Token) -> Span:
    return Span(source, token.start_pos or 0, token.end_pos or 0)


class Brackets:
    """Checks that they match, and are not nested too deep."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._open: list[Span] = []

    def meet(self, bracket: Span) -> None:
        if bracket.text in CLOSER_OF:
            self._open.append(bracket)
            if len(self._open) > self._budget.limits.nesting:
                raise self._budget.too_nested(bracket)
        elif not self._open:
            raise closes_nothing(bracket)
        elif bracket.text != (closer := CLOSER_OF[(opener := self._open.pop()).text]):
            hint = f"The `{opener.text}` on line {opener.line} is still open."
            raise GameError(f"a `{closer}` is missing before this `{bracket.text}`.", bracket, hint)

    def finish(self) -> None:
        if self._open:
            raise never_closed(self._open[-1])


def never_closed(opener: Span, hint: str = "") -> GameError:
    return GameError(f"this `{opener.text}` is never closed.", opener, hint or f"Add a `{CLOSER_OF[opener.text]}`.")


def closes_nothing(closer: Span) -> GameError:
    return GameError(f"this `{closer.text}` closes nothing.", closer, "Remove it, or add the bracket that opens it.")


def string_never_closed(quote: Span, hint: str = "End it with a quote, on the same line.") -> GameError:
    return GameError("this string is never closed.", quote, hint)


def comment_never_closed(opener: Span) -> GameError:
    return GameError("this comment is never closed.", opener, "End it with `*/`.")


def no_meaning(sign: Span, hint: str = "") -> GameError:
    shown = f"`{sign.text}`" if sign.text.isprintable() else f"the character U+{ord(sign.text[0]):04X}"
    return GameError(f"{shown} has no meaning here.", sign, hint or "Remove it, or put it in a string.")


def not_an_escape(escape: Span, escapes: Mapping[str, str]) -> GameError:
    known = listed(f"\\{letter}" for letter in escapes if letter.isascii())
    return GameError(f"`{escape.text.strip()}` is not an escape.", escape, f"The escapes are {known}.")


def text_of(string: Span, escapes: Mapping[str, str], has_code_points: bool = False) -> str:
    """What is between the quotes. With *has_code_points*, `\\u` and four hexadecimal digits is an escape too."""

    def unescaped(found: re.Match[str]) -> str:
        if found[1][1:]:
            return chr(int(found[1][1:], 16))
        if found[1] not in escapes:
            start = string.start + 1
            raise not_an_escape(Span(string.source, start + found.start(), start + found.end()), escapes)
        return escapes[found[1]]

    return re.sub(r"\\(u[0-9a-fA-F]{4}|.)" if has_code_points else r"\\(.)", unescaped, string.text[1:-1])
