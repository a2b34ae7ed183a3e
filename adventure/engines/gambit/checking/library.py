"""The built-in functions and procedures, and the endings."""

from __future__ import annotations

from adventure.engines.gambit.checking import expressions, lvalues, typed, types
from adventure.engines.gambit.checking.conversions import element_of, fitted, given, misfit, settled
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.typed import Expression, Operation
from adventure.engines.gambit.checking.types import ANY, INTEGER, NOTHING, NUMBER, STRING, ListOf, is_subtype
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted, listed

NAMES = {
    "say": "say(text)",
    "tell": "tell(player, text)",
    "pin": "pin(player, text)",
    "show": "show(player, name, rows)",
    "team": "team(name, players)",
    "eliminate": "eliminate(player)",
    "sort": "sort(list)",
    "join": "join(list, separator)",
    "random": "random(n)",
    "shuffle": "shuffle(list)",
    "pop": "pop(list)",
    "floor": "floor(n)",
    "abs": "abs(n)",
    "sum": "sum(list)",
    "min": "min(list)",
    "max": "max(list)",
    "as_integer": "as_integer(text)",
}
SPEAKING = ("say", "tell", "pin", "show")
# These give way even to a constant of the same name that holds a routine, since programs had such constants first.
YIELDING = ("pin", "team", "eliminate", "sort", "join")
# How many arguments each takes, where some may be left out.
_COUNTS = {"show": (1, 2, 3), "join": (1, 2)}


def call(scope: Scope, name: str, node: syntax.Call) -> Expression:
    """A call of a built-in."""
    arguments, span, needs = node.arguments, node.span, f"`{name}` needs"
    if name in ("min", "max") and len(arguments) > 1:
        arguments = [syntax.ListOf(span, arguments)]
    if len(arguments) not in (counts := _COUNTS.get(name, (NAMES[name].count(",") + 1,))):
        takes = listed([*map(str, counts[:-1]), counted(counts[-1], "argument")], "or")
        message = f"`{name}` takes {takes}, but is given {len(arguments)}."
        raise GameError(message, span, f"It goes: `{NAMES[name]}`.")
    operands = [expressions.value(scope, argument) for argument in arguments]
    first = operands[0]
    result: types.Type = NOTHING
    match name:
        case "say":
            scope.effect(span, "speak")
        case "tell" | "pin":
            scope.effect(span, "speak")
            first = fitted(first, scope.declared.player, needs)
        case "show":
            return _show(scope, span, operands)
        case "team":
            scope.effect(span, "declare a team")
            operands[1] = _players(scope, operands[1], needs)
        case "eliminate":
            scope.effect(span, "eliminate a player")
            first = _players(scope, first, needs)
        case "sort":
            first, element = expressions.as_items(first, needs)
            result = ListOf(element)
        case "join":
            first, result = expressions.as_items(first, needs)[0], STRING
            operands[1:] = [fitted(operands[1], STRING, "a separator must be") if operands[1:] else given(", ", span)]
            name = "join items"
        case "random":
            scope.effect(span, "draw a random number")
            first, result = fitted(first, INTEGER, needs), INTEGER
        case "shuffle" | "pop":
            if name == "shuffle":
                scope.effect(span, "shuffle")
            element = element_of(first, needs)
            lvalues.change_list(scope, first)
            result = element if name == "pop" else NOTHING
        case "floor" | "abs":
            result = INTEGER if name == "floor" else first.type
            first = fitted(first, NUMBER, needs)
        case "as_integer":
            first, result = first if isinstance(first.type, types.Enum) else fitted(first, STRING, needs), INTEGER
        case _:
            first, result = expressions.as_items(first, needs)
            if name == "sum" or not (result is STRING or isinstance(result, types.Enum)):
                first = fitted(first, ListOf(NUMBER), needs)
            result = INTEGER if name == "sum" and result is types.NEVER else result
    # Even what chance hides from everyone is a secret: a bot must not know the order of the deck.
    scope.checker.program.has_secrets |= name in ("tell", "pin", "shuffle", "random")
    return Operation(span, result, name, [first, *operands[1:]])


def _show(scope: Scope, span: Span, operands: list[Expression]) -> Expression:
    scope.effect(span, "show a board")
    *before, rows = operands
    rows = settled(rows, ListOf(ListOf(ANY)))
    if not is_subtype(rows.type, ListOf(ListOf(ANY))):
        raise misfit(rows, "`show` needs a list of lists")
    player: Expression = given(None, span)
    name: Expression = given("", span)
    if len(before) == 2 or (before and before[0].type is STRING):
        name = fitted(before.pop(), STRING, "a board's name must be")
    if before:
        player = fitted(before[0], scope.declared.player, "the one who is shown a board must be")
        scope.checker.program.has_secrets = True
    return Operation(span, NOTHING, "show", [player, name, rows])


def _players(scope: Scope, who: Expression, needs: str) -> Expression:
    """A player or a list of them, as a list."""
    player = scope.declared.player
    if isinstance(who.type, ListOf):
        return fitted(who, ListOf(player), needs)
    return Operation(who.span, ListOf(player), "list", [fitted(who, player, needs)])


def ending(scope: Scope, node: syntax.Suffixed) -> typed.Statement:
    """`wins` or `loses`, for a player or a list of them."""
    scope.effect(node.span, "end the game")
    who, player = expressions.value(scope, node.operand), scope.declared.player
    if isinstance(who, typed.Selection) or who.type != ListOf(player):
        who = fitted(who, player, f"the one who {node.operator} must be")
        who = Operation(who.span, ListOf(player), "list", [who])
    return Operation(node.span, NOTHING, node.operator, [who])
