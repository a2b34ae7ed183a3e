"""What every lexer does, or has to say: scanning, brackets, escapes, and text that is no token."""

import re
from collections.abc import Iterator, Mapping

from lark import Token

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.toolkit.wording import listed

CLOSER_OF = {"(": ")", "[": "]", "{": "}", "${": "}", "<": ">"}
BRACKETS = frozenset("()[]{}")
TOKENS_BETWEEN_CHECKS = 1024


def span_of(source: Source, token: Token) -> Span:
    """Where a token is."""
    return Span(source, token.start_pos or 0, token.end_pos or 0)


def scan(pattern: re.Pattern[str], source: Source, budget: Budget) -> Iterator[tuple[str, Span]]:
    """Cut a source up by a pattern, and yield the name and the span of the group that matched each time."""
    for count, found in enumerate(pattern.finditer(source.text), 1):
        if count % TOKENS_BETWEEN_CHECKS == 0:
            budget.check()
        kind = found.lastgroup or ""
        yield kind, Span(source, found.start(kind), found.end())


class Scanner:
    """The base of a lexer for which one pattern will not do, since a token depends on what surrounds it."""

    def __init__(self, span: Span, budget: Budget) -> None:
        self.source = span.source
        self.text = span.source.text
        self.at = span.start
        self.end = span.end
        self.budget = budget
        self.tokens: list[Token] = []
        # The brackets that are open, innermost last.
        self.open: list[Token] = []

    def match(self, pattern: re.Pattern[str]) -> str:
        """The text that the pattern matches here, or ""."""
        found = pattern.match(self.text, self.at, self.end)
        return found[0] if found else ""

    def here(self, length: int = 1) -> Span:
        """The next few characters."""
        return Span(self.source, self.at, self.at + length)

    def add(self, kind: str, written: str, value: str | None = None) -> Token:
        """Make a token of the text that is *written* here, and move past it."""
        token = Token(kind, written if value is None else value, self.at, end_pos=self.at + len(written))
        self.tokens.append(token)
        self.at += len(written)
        if len(self.tokens) % TOKENS_BETWEEN_CHECKS == 0:
            self.budget.check()
        return token

    def open_bracket(self, kind: str, written: str) -> Token:
        """Add an opening bracket, unless that nests them too deep."""
        self.budget.check_nesting(len(self.open) + 1, self.here())
        self.open.append(token := self.add(kind, written))
        return token

    def close_bracket(self, closer: str) -> Token:
        """Take the bracket that *closer* closes off the stack. Raises GameError if that is not the innermost."""
        if not any(CLOSER_OF.get(opener.value) == closer for opener in reversed(self.open)):
            raise closes_nothing(self.here())
        if CLOSER_OF.get(self.open[-1].value) != closer:
            raise self.never_closed()
        return self.open.pop()

    def never_closed(self) -> GameError:
        """The error for the innermost open bracket."""
        return never_closed(span_of(self.source, self.open[-1]))


class Brackets:
    """Checks that they match, and are not nested too deep."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._open: list[Span] = []

    def meet(self, bracket: Span) -> None:
        """Take the next bracket. Raises GameError if it does not match."""
        if bracket.text in "([{":
            self._open.append(bracket)
            self._budget.check_nesting(len(self._open), bracket)
        elif not self._open:
            raise closes_nothing(bracket)
        elif bracket.text != (closer := CLOSER_OF[(opener := self._open.pop()).text]):
            hint = f"The `{opener.text}` on line {opener.line} is still open."
            raise GameError(f"a `{closer}` is missing before this `{bracket.text}`.", bracket, hint)

    def finish(self) -> None:
        """Raises GameError if one is still open."""
        if self._open:
            raise never_closed(self._open[-1])


def never_closed(opener: Span, hint: str = "") -> GameError:
    """The error for a bracket with no partner after it."""
    return GameError(f"this `{opener.text}` is never closed.", opener, hint or f"Add a `{CLOSER_OF[opener.text]}`.")


def closes_nothing(closer: Span) -> GameError:
    """The error for a bracket with no partner before it."""
    return GameError(f"this `{closer.text}` closes nothing.", closer, "Remove it, or add the bracket that opens it.")


def string_never_closed(quote: Span, hint: str = "End it with a quote, on the same line.") -> GameError:
    """The error for a quote with no partner."""
    return GameError("this string is never closed.", quote, hint)


def comment_never_closed(opener: Span) -> GameError:
    """The error for a `/*` with no `*/`."""
    return GameError("this comment is never closed.", opener, "End it with `*/`.")


def no_meaning(sign: Span, hint: str = "") -> GameError:
    """The error for a character that starts no token."""
    shown = f"`{sign.text}`" if sign.text.isprintable() else f"the character U+{ord(sign.text[0]):04X}"
    return GameError(f"{shown} has no meaning here.", sign, hint or "Remove it, or put it in a string.")


def not_an_escape(escape: Span, escapes: Mapping[str, str]) -> GameError:
    """The error for an unknown escape, which lists the known ones."""
    known = listed(f"\\{letter}" for letter in escapes if letter.isascii())
    return GameError(f"`{escape.text.strip()}` is not an escape.", escape, f"The escapes are {known}.")


def text_of(string: Span, escapes: Mapping[str, str], has_code_points: bool = False) -> str:
    """What is between the quotes. With *has_code_points*, `\\u` and four hexadecimal digits is an escape too."""

    def unescaped(found: re.Match[str]) -> str:
        if len(found[1]) > 1:
            return chr(int(found[1][1:], 16))
        if found[1] not in escapes:
            start = string.start + 1
            raise not_an_escape(Span(string.source, start + found.start(), start + found.end()), escapes)
        return escapes[found[1]]

    return re.sub(r"\\(u[0-9a-fA-F]{4}|.)" if has_code_points else r"\\(.)", unescaped, string.text[1:-1])
