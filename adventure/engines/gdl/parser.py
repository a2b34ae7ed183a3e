"""Either syntax, to sentences."""

import re
from functools import cache
from itertools import count

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from adventure.engines.gdl.syntax import Sentence, Term, Variable
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import TOKENS_BETWEEN_CHECKS, Brackets, scan
from adventure.engines.toolkit.source import Source, Span

Node = Tree[Token] | Token


@cache
def _grammar(name: str) -> Lark:
    return Lark.open(f"{name}.lark", __file__, parser="lalr")


def is_kif(source: Source) -> bool:
    """Is it in the prefix syntax?"""
    return re.search(r"(?im)\A(?:\s|%[^\n]*+)*+[(;]|^\((?:<=|role)\s", source.text) is not None


def tokens_of(source: Source, in_kif: bool) -> list[Token]:
    """For an editor. The parser takes its tokens one at a time."""
    try:
        return list(_grammar("kif" if in_kif else "infix").lex(source.text))
    except UnexpectedCharacters as error:
        raise _explained(source, error) from None


def parse(source: Source, budget: Budget) -> list[Sentence]:
    """A file's sentences, in whichever syntax it is written."""
    return _sentences(source, is_kif(source), budget)


def parse_term(text: str, in_kif: bool, budget: Budget) -> Term | None:
    """None unless the text is one term."""
    try:
        sentences = _sentences(Source("", text), in_kif, budget)
    except GameError:
        return None
    return sentences[0].head if len(sentences) == 1 and not sentences[0].body else None


def _sentences(source: Source, in_kif: bool, budget: Budget) -> list[Sentence]:
    _check_brackets(source, ";" if in_kif else "%", budget)
    try:
        parser = _grammar("kif" if in_kif else "infix").parse_interactive(source.text)
        for number, _ in enumerate(parser.iter_parse()):
            if number % TOKENS_BETWEEN_CHECKS == 0:
                budget.check()
        tree = parser.feed_token(Token("$END", ""))
    except UnexpectedInput as error:
        raise _explained(source, error) from None
    reader = (_Kif if in_kif else _Infix)(source)
    return [reader.sentence(node) for node in tree.children]


def _check_brackets(source: Source, comment: str, budget: Budget) -> None:
    brackets = Brackets(budget)
    for kind, span in scan(re.compile(rf"(?P<comment>{comment}[^\n]*)|(?P<bracket>[()])"), source, budget):
        if kind == "bracket":
            brackets.meet(span)
    brackets.finish()


def _explained(source: Source, error: UnexpectedInput) -> GameError:
    """Only the infix syntax can fail once its brackets match."""
    hint = "A rule goes: `head(X) :- one(X) & ~other(X)`."
    if isinstance(error, UnexpectedCharacters):
        at = error.pos_in_stream or 0
        return GameError(f"`{error.char}` has no meaning here.", Span(source, at, at + 1), hint)
    assert isinstance(error, UnexpectedToken)
    token = error.token
    if token.type == "$END":
        end = len(re.sub(r"(?:\s|%[^\n]*+)*+\Z", "", source.text[-2000:])) + max(len(source.text) - 2000, 0)
        return GameError("the last rule is not finished.", Span(source, end - 1, end), hint)
    if token == ",":
        hint = "Join a rule's conditions with `&`."
    return GameError(f"`{token}` cannot stand here.", Span(source, token.start_pos or 0, token.end_pos or 0), hint)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source

    def span(self, node: Node) -> Span:
        def edge(node: Node, side: int) -> Token:
            while isinstance(node, Tree):
                node = [child for child in node.children if child is not None][side]
            return node

        return Span(self.source, edge(node, 0).start_pos or 0, edge(node, -1).end_pos or 0)

    def sentence(self, node: Node) -> Sentence:
        raise NotImplementedError


class _Kif(_Reader):
    def sentence(self, node: Node) -> Sentence:
        term = self.term(node)
        if not (isinstance(term, tuple) and term[0] == "<="):
            return Sentence(term, (), self.span(node))
        return Sentence(term[1], term[2:], self.span(node))

    def term(self, node: Node) -> Term:
        if isinstance(node, Token):
            word = node.lower()
            return Variable(word) if word.startswith("?") else word
        parts = [self.term(child) for child in node.children[1:-1]]
        if not parts or not isinstance(parts[0], str):
            raise GameError("a name must follow this `(`.", self.span(node))
        if parts == ["<="]:
            raise GameError("this rule has no head.", self.span(node))
        # `(noop)` and `noop` are the same.
        return tuple(parts) if len(parts) > 1 else parts[0]


class _Infix(_Reader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.blanks = count()

    def sentence(self, node: Node) -> Sentence:
        assert isinstance(node, Tree)
        head, _, body = node.children
        return Sentence(self.term(head), () if body is None else (self.term(body),), self.span(node))

    def term(self, node: Node) -> Term:
        if isinstance(node, Token):
            if node == "_":
                return Variable(f"_ {next(self.blanks)}")
            return Variable(str(node)) if node[0].isupper() or node[0] == "_" else node.strip('"')
        parts = [self.term(child) for child in node.children if isinstance(child, Tree) or child.type == "WORD"]
        if node.data == "compound" and not isinstance(parts[0], str):
            raise GameError("a name that starts with a capital is a variable, and takes no arguments.", self.span(node))
        if node.data in ("compound", "bracketed"):
            return tuple(parts) if len(parts) > 1 else parts[0]
        return ({"either": "or", "both": "and", "negation": "not"}[node.data], *parts)
