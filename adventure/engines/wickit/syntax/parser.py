"""Tokens to a syntax tree, by the grammar in `wickit.lark`."""

from collections.abc import Iterable, Sequence
from functools import cache

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import TOKENS_BETWEEN_CHECKS
from adventure.engines.toolkit.parsing import Grammar, Parser
from adventure.engines.toolkit.source import Source
from adventure.engines.wickit.syntax import tree as syntax
from adventure.engines.wickit.syntax.assignment_scan import scan_assignments
from adventure.engines.wickit.syntax.errors import explain
from adventure.engines.wickit.syntax.lexer import Token, tokens_of
from adventure.engines.wickit.syntax.lookahead import AMBIGUOUS, Lookahead, type_names
from adventure.engines.wickit.syntax.tree_builder import TreeBuilder


def parse(sources: Sequence[Source], built_in_types: Iterable[str], budget: Budget) -> list[syntax.File]:
    """Parse all the files together, since how one reads depends on which names are types in any."""
    lexed = [tokens_of(source, budget) for source in sources]
    types = {*built_in_types, *(name for tokens in lexed for name in type_names(tokens))}
    return [_parse(source, tokens, types, budget) for source, tokens in zip(sources, lexed, strict=True)]


def _parse(source: Source, tokens: list[Token], types: set[str], budget: Budget) -> syntax.File:
    parser = Parser(_grammar())
    accepts = parser.accepts
    lookahead = Lookahead(tokens, types, accepts)
    for at, token in enumerate(tokens):
        if at % TOKENS_BETWEEN_CHECKS == 0:
            budget.check()
        # A property or an alias needs no `;` before a closing brace or after one.
        if "}" in (token.text, tokens[at - 1].text) and accepts("_IMPLIED_END") and not accepts(token.type):
            parser.feed(Token("_IMPLIED_END", "", token.span))
        for reading in lookahead.readings(at) if token.text in AMBIGUOUS else (token,):
            if not parser.feed(reading):
                raise explain(tokens, at, accepts)
    parts = parser.built
    imports = [part for part in parts if isinstance(part, syntax.Import)]
    if late := [part for part in parts[len(imports) :] if isinstance(part, syntax.Import)]:
        raise GameError("an `import` must come before the file's declarations.", late[0].span)
    members = parts[len(imports) :]
    return syntax.File(source, imports, members, scan_assignments(members, budget))


@cache
def _grammar() -> Grammar:
    return Grammar("wickit.lark", __file__, "file", TreeBuilder())
