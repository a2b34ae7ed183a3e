"""Checking `choose`."""

from __future__ import annotations

from adventure.engines.gambit.checking import expressions, typed, types
from adventure.engines.gambit.checking.conversions import converted, fitted, given, misfit
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.typed import Expression, Operation
from adventure.engines.gambit.checking.types import INTEGER, NEVER, NOTHING, NUMBER, STRING, ListOf, Type, described
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.interface import Secrecy
from adventure.engines.toolkit.errors import GameError

_SECRECY = {
    "": Secrecy.OPEN,
    "privately": Secrecy.OPTIONS,
    "by ballot": Secrecy.BALLOT,
    "secretly": Secrecy.PICK,
    "anonymously": Secrecy.PICK,
}


def choice(scope: Scope, node: syntax.Choice, expected: Type | None) -> Expression:
    """A choice by one player, or by several at once."""
    span, player = node.span, scope.declared.player
    scope.effect(span, "choose")
    scope.checker.program.has_secrets |= bool(node.manner)
    of_each = None if (element := types.elements_of(expected or NEVER)) is NEVER else element
    match node.player:
        case syntax.Operation(operator="in", left=syntax.Name() as name, right=right):
            who = expressions.value_as(scope, right, ListOf(player), "those who choose must be")
            with scope.lambda_of(f"{name.name} in … choose"):
                variable = scope.declare(name, player)
                parts, answer = _parts(scope, node, of_each)
            question = _question(_alone(typed.Local(name.span, player, variable)), parts)
            return _asked(node, typed.Each(span, NOTHING, variable, who, None, question), answer)
    who = expressions.value(scope, node.player, player)
    if isinstance(who, typed.Selection):
        # It stands for its one match here, as it does before `wins`.
        who = Operation(who.span, who.entity, "one who chooses", [who, given(who.entity, who.span)])
    if isinstance(who.type, ListOf):
        who = fitted(who, ListOf(player), "those who choose must be")
        parts, answer = _parts(scope, node, of_each)
        return _asked(node, _alone(_question(who, parts)), answer)
    who = fitted(who, player, "the one who chooses must be")
    parts, answer = _parts(scope, node, expected)
    if node.default or node.manner == "anonymously" or _is_free_text(scope, node):
        answers = _asked(node, _alone(_question(_alone(who), parts)), answer)
        return Operation(span, answer, "item", [answers, given(1, span)])
    # Most choices are of this kind, so it has a shorter way to the table.
    count, prompt, options, *_ = parts
    operands = [who, prompt, options, given(_SECRECY[node.manner], span)]
    if node.count:
        return Operation(span, answer, "choose several", [*operands, count])
    return Operation(span, answer, "choose", operands)


def _alone(value: Expression) -> Expression:
    return Operation(value.span, ListOf(value.type), "list", [value])


def _question(who: Expression, parts: list[Expression]) -> Expression:
    return Operation(who.span, NOTHING, "question", [who, *parts])


def _asked(node: syntax.Choice, questions: Expression, answer: Type) -> Expression:
    manner = given(_SECRECY[node.manner], node.span), given(node.manner == "anonymously", node.span)
    return Operation(node.span, ListOf(answer), "ask", [questions, *manner])


def _is_free_text(scope: Scope, node: syntax.Choice) -> bool:
    options, declared = node.options, scope.declared
    is_named = isinstance(options, syntax.Name) and declared.types.get(options.name) is STRING
    return is_named and not declared.members.get(options.span.text)


def _parts(scope: Scope, node: syntax.Choice, expected: Type | None) -> tuple[list[Expression], Type]:
    """The rest of a `table_calls.Question` after its players, and the type of one player's answer."""
    count = options = default = seconds = given(None, node.span)
    if node.count:
        count = expressions.value_as(scope, node.count, INTEGER, "the count must be")
    prompt = expressions.value_as(scope, node.prompt, STRING, "the prompt must be")
    element: Type = STRING
    if not _is_free_text(scope, node):
        options = expressions.value(scope, node.options, expected and (expected if node.count else ListOf(expected)))
        options, element = expressions.as_items(options, "`choose` needs")
    elif node.count:
        raise GameError("free text cannot have a count.", node.count.span, "Ask for each text in turn.")
    else:
        scope.checker.program.has_free_text = True
    if node.default:
        default = _alone(_default(scope, node.default, element))
    if node.seconds and not node.default:
        hint = "Add `default: …`, which is played when the time is up."
        raise GameError("a choice with a time limit needs a default.", node.seconds.span, hint)
    if node.seconds:
        seconds = expressions.value_as(scope, node.seconds, NUMBER, "`seconds` must be")
    return [count, prompt, options, default, seconds], ListOf(element) if node.count else element


def _default(scope: Scope, node: syntax.Node, element: Type) -> Expression:
    default = converted(expressions.value(scope, node, element), element)
    if not types.overlaps(default.type, element):
        error = misfit(default, f"the default must be {described(element)}")
        error.hint = "It must be one of the options."
        raise error
    return default
