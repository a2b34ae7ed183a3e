"""Says what a syntax error is, in a designer's words."""

from lark import Token

from adventure.engines.tgdl.syntax.lexer import INPUT_WORDS, KEYWORDS, TAGS
from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.lexing import span_of
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import listed

_FORMS = {
    "game": 'game "Name";',
    "players": "players 2..4;",
    "import": 'import "cards.tgdl" as cards;',
    "rules": 'rules "One line. " + "And more.";',
    "choice": 'choice prompt "What now?" within 30 default "rest";',
    "if": "if (condition) { … }",
    "while": "while (condition) { … }",
    "for": "for (number i = 0; i < 3; i++) { … }",
    "new": "new Card() { rank = 3 }",
    "input": "input Card card { return …; }",
    "trigger": "trigger Event { return …; }",
    "prio": "prio 2;",
    "function": "function name { function input number n; returns number; effect { … } }",
    "action": "action name { trigger Event; effect { … } }",
    "grid": "grid { Field, Field, b; }",
    **{word: f"{word}<number>" for word in ("List", "Table", "Stack")},
}
# By a tag that only that kind of block can hold.
_PLACES = {
    "SETUP": "at the top of a file",
    "_ATTRIBUTE": "in a class",
    "PRIO": "in a function or an action",
    "_PHASE": "in a turn",
    "GRID": "in a group",
    "VALUE": "in an attribute",
    "EFFECT": "in a phase",
}
_CLAUSES = ("prompt", "within", "default", "picks")
_SIGNS = {"OPEN": "(", "BRACE": "{", "CLOSE": ")", "GREATER": ">", "LESS": "<", "UNSQUARE": "]", "_TO": "to"}


def explain(source: Source, tokens: list[Token], stuck: int, expected: set[str]) -> GameError:
    """The parser took the tokens before index *stuck*, and then needed one of the *expected* kinds."""
    found, before = tokens[min(stuck, len(tokens) - 1)], tokens[max(stuck - 1, 0)]
    shown = f"`{shorten(found, 30)}`" if stuck < len(tokens) else "the end of the file"
    start = next((at for at in range(stuck, 0, -1) if tokens[at - 1] in (";", "{", "}")), 0)
    form = next((f"It goes: `{_FORMS[token]}`." for token in reversed(tokens[start:stuck]) if token in _FORMS), "")

    def error(token: Token, message: str, hint: str) -> GameError:
        return GameError(message, span_of(source, token), hint)

    if found == "optional" and before in (*INPUT_WORDS[1:], "function"):
        return error(found, "`optional` comes first in an input.", f"Write `optional {before} input`.")
    if before == "players" and found == "input":
        return error(before, "`players` needs a list of those to ask.", "Write `players player.all() input`.")
    if found in INPUT_WORDS[1:4] and before in INPUT_WORDS[1:4]:
        return error(found, f"an input cannot be both `{before}` and `{found}`.", "Keep one: each hides the pick.")
    is_on_a_new_line = span_of(source, found).line > span_of(source, before).line
    takes_clauses = "CLAUSE" in expected and {"input", "choice"}.intersection(tokens[start:stuck])
    if takes_clauses and found.type == "NAME" and not is_on_a_new_line:
        hint = did_you_mean(found, _CLAUSES) or f"There are {listed([f'`{word}`' for word in _CLAUSES])}."
        return error(found, f"{shown} is not a clause.", hint)
    if stuck > start and tokens[start] in ("for", "foreach") and (found in (":", "in") or tokens[start] != "for"):
        hint = "Count through it: `for (number i = 0; i < list.length; i++) { … }`."
        return error(tokens[start], "there is no loop over a collection.", hint)
    if "PRIO" in expected and found.type in ("RETURN", "IF", "WHILE", "FOR", "WINNER", "RAISE"):
        return error(found, f"{shown} cannot stand {_PLACES['PRIO']}.", "Statements go in its `effect { … }`.")
    if place := next((place for kind, place in _PLACES.items() if kind in expected), None):
        words = [word for word, kind in KEYWORDS.items() if kind in expected]
        words += [word for word, kinds in TAGS.items() if expected.intersection(kinds)]
        hint = did_you_mean(found, words) or f"It can be {listed([f'`{word}`' for word in sorted(words)], 'or')}."
        return error(found, f"{shown} cannot stand {place}.", hint)
    if found.type == "_ELSE":
        return error(found, "this `else` follows no `if`.", "It goes: `if (condition) { … } else { … }`.")
    if "IF" in expected:
        return error(found, f"a statement cannot start with {shown}.", "Is a `}` missing above it?")
    if "NAME" in expected and found in KEYWORDS and "NUMBER" not in expected and not is_on_a_new_line:
        return error(found, f"`{found}` is a keyword, so it cannot be a name.", "Choose another.")
    if found == "[" and "ELEMENTS" in expected:
        return error(found, "a collection is written in braces.", "For example: `{1, 2, 3}`.")
    if "NUMBER" in expected and "_SEMI" not in expected:
        return error(found, f"a value is missing before {shown}.", form or f"`{before}` needs one after it.")
    if found.type in ("_EQUALS", "UPDATE", "STEP") and "EQUALITY" in expected:
        return error(found, f"{shown} cannot be part of a value.", "Assign in a statement of its own. `==` compares.")
    if stuck - start in (1, 2) and tokens[start].type == "NAME" and found != "}" and not is_on_a_new_line:
        if hint := did_you_mean(tokens[start], [*KEYWORDS, "attribute", "default", "returns", "filter", "group"]):
            return error(tokens[start], f"`{tokens[start]}` is not a keyword.", hint)
        if found == "{" and stuck - start == 1:
            return error(tokens[start], f"a `{tokens[start]}` block cannot stand here.", "Is a `}` missing above it?")
    if "_SEMI" in expected:
        return error(before, f"a `;` is missing after `{shorten(before, 30)}`.", form or "A statement ends with `;`.")
    if "_COMMA" in expected:
        return error(found, f"a `,` is missing before {shown}.", form or "Put a `,` between one and the next.")
    wanted = [f"`{sign}`" for kind, sign in _SIGNS.items() if kind in expected and "PLUS" not in expected]
    wanted = wanted or [f"`{_SIGNS[kind]}`" for kind in ("CLOSE", "UNSQUARE", "_TO") if kind in expected]
    wanted += [what for kind, what in (("NAME", "a name"), ("STRING", "a string")) if kind in expected]
    if not wanted:
        return error(found, f"{shown} cannot follow `{shorten(before, 30)}`.", form or "Is something missing here?")
    return error(found, f"{listed(wanted, 'or')} is missing before {shown}.", form or f"It goes after `{before}`.")
