"""The built-in functions and procedures, and `choose`."""

from __future__ import annotations

from adventure.engines.gambit.checking import expressions, lvalues, typed, types
from adventure.engines.gambit.checking.conversions import element_of, fitted, misfit, settled
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.typed import Constant, Expression, Operation
from adventure.engines.gambit.checking.types import ANY, INTEGER, NOTHING, NUMBER, STRING, ListOf, is_subtype
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.wording import counted

NAMES = {
    "say": "say(text)",
    "tell": "tell(player, text)",
    "show": "show(rows)",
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
SPEAKING = ("say", "tell", "show")


def call(scope: Scope, name: str, node: syntax.Call) -> Expression:
    """A call of a built-in."""
    arguments, span, needs = node.arguments, node.span, f"`{name}` needs"
    if name in ("min", "max") and len(arguments) > 1:
        arguments = [syntax.ListOf(span, arguments)]
    if len(arguments) != (count := NAMES[name].count(",") + 1):
        message = f"`{name}` takes {counted(count, 'argument')}, but is given {len(arguments)}."
        raise GameError(message, span, f"It goes: `{NAMES[name]}`.")
    operands = [expressions.value(scope, argument) for argument in arguments]
    first = operands[0]
    result: types.Type = NOTHING
    match name:
        case "say":
            scope.effect(span, "speak")
        case "tell":
            scope.effect(span, "speak")
            first = fitted(first, scope.declared.player, needs)
        case "show":
            scope.effect(span, "show a board")
            first = settled(first, ListOf(ListOf(ANY)))
            if not is_subtype(first.type, ListOf(ListOf(ANY))):
                raise misfit(first, "`show` needs a list of lists")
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
    scope.checker.program.has_secrets |= name in ("tell", "shuffle", "random")
    return Operation(span, result, name, [first, *operands[1:]])


def choice(scope: Scope, node: syntax.Choice, expected: types.Type | None) -> Expression:
    """`choose`, of one option or several."""
    span = node.span
    scope.effect(span, "choose")
    scope.checker.program.has_secrets |= node.secretly
    player = expressions.value_as(scope, node.player, scope.declared.player, "the one who chooses must be")
    count = node.count and expressions.value_as(scope, node.count, INTEGER, "the count must be")
    prompt = expressions.value_as(scope, node.prompt, STRING, "the prompt must be")
    options = expressions.value(scope, node.options, expected and (expected if count else ListOf(expected)))
    options, element = expressions.as_items(options, "`choose` needs")
    operands = [player, prompt, options, Constant(span, types.BOOLEAN, node.secretly)]
    if count:
        return Operation(span, ListOf(element), "choose several", [*operands, count])
    return Operation(span, element, "choose", operands)


def ending(scope: Scope, node: syntax.Suffixed) -> typed.Statement:
    """`wins` or `loses`, for a player or a list of them."""
    scope.effect(node.span, "end the game")
    who, player = expressions.value(scope, node.operand), scope.declared.player
    if isinstance(who, typed.Selection) or who.type != ListOf(player):
        who = fitted(who, player, f"the one who {node.operator} must be")
        who = Operation(who.span, ListOf(player), "list", [who])
    return Operation(node.span, NOTHING, node.operator, [who])
