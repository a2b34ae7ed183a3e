"""Checks calls: what is called, and with which arguments."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from adventure.engines.tgdl.checking import library
from adventure.engines.tgdl.checking.typed import Constant, Expression, Kept, Local, Operation, Set
from adventure.engines.tgdl.checking.types import NULL, Class, Collection, Routine, Type, Variable
from adventure.engines.tgdl.syntax import tree as syntax
from adventure.engines.toolkit.arguments import by_name
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted, listed

if TYPE_CHECKING:
    from adventure.engines.tgdl.checking.expressions import Expressions


class Calls:
    def __init__(self, scope: "Expressions") -> None:
        self.scope = scope

    def _path(self, node: syntax.Node) -> str | None:
        """`turn.phase.use` and its like. They are told by their first word, unless the game has taken that."""
        words = []
        while isinstance(node, syntax.Member):
            words.append(node.name.name)
            node = node.holder
        if not isinstance(node, syntax.Name) or node.name not in ("player", "turn", "turns") or not words:
            return None
        path = ".".join([node.name.removesuffix("s"), *reversed(words)])
        is_fixed = path in library.FUNCTIONS and not library.FUNCTIONS[path].gives_way
        return path if is_fixed or self.scope.is_free(node.name) else None

    def call(self, node: syntax.Call) -> Expression:
        """A call of a function, an action, a method or a built-in."""
        callee = node.callee
        if path := self._path(callee):
            if path not in library.FUNCTIONS:
                known = [name for name in library.FUNCTIONS if name[:4] == path[:4]]
                hint = did_you_mean(path, known) or f"There are {listed([f'`{name}`' for name in known])}."
                raise GameError(f"there is no function `{path}`.", callee.span, hint)
            return self._built_in(library.FUNCTIONS[path], [], syntax.Name(callee.span, path), node.arguments)
        if isinstance(callee, syntax.Member):
            holder = self.scope.holder(callee.holder)
            self.scope.note_giving(holder, callee)
            return self.method(holder, callee.name, node.arguments, self.scope.is_base(callee.holder))
        if not isinstance(callee, syntax.Name):
            raise GameError("this cannot be called.", callee.span, "Only a function or an action can.")
        if self.scope.this and isinstance(self.scope.this.member(callee.name), Routine):
            return self.method(self.scope.own(callee.span), callee, node.arguments)
        if isinstance(found := self.scope.declared.find(callee), Routine):
            return self._routine(found, Constant(callee.span, NULL, None), callee, node.arguments, exactly=True)
        if callee.name in library.FUNCTIONS:
            return self._built_in(library.FUNCTIONS[callee.name], [], callee, node.arguments)
        if self.scope.this and callee.name in self.scope.member_names(self.scope.this):
            self.scope.note_giving(self.scope.own(callee.span), syntax.Member(callee.span, callee, callee))
            return self.method(self.scope.own(callee.span), callee, node.arguments)
        self.scope.named(callee)
        raise GameError(f"`{callee.name}` cannot be called.", callee.span, "Only a function or an action can.")

    def method(
        self, holder: Expression, name: syntax.Name, given: list[syntax.Argument], exactly: bool = False
    ) -> Expression:
        """A call on a value: its class's own routine, or else a built-in method."""
        kind = holder.type
        member = kind.member(name.name) if isinstance(kind, Class) else None
        if isinstance(member, Routine):
            return self._routine(member, holder, name, given, exactly)
        if method := library.methods_of(kind).get(name.name):
            return self._built_in(method, [holder], name, given)
        if isinstance(kind, Class) and kind.card:
            cards = Operation(name.span, Collection("Stack", kind.card), "A.cards", [holder])
            if name.name in library.methods_of(cards.type):
                return self.method(cards, name, given)
        if member:
            raise GameError(f"`{name.name}` is an attribute, not a function.", name.span, "Leave out the brackets.")
        raise self.scope.no_member(kind, name)

    def _arguments(
        self, name: syntax.Name, given: list[syntax.Argument], parameters: Mapping[str, Type], needed: list[str]
    ) -> dict[str, Expression]:
        """By name, in the order in which they are written."""
        found: dict[str, Expression] = {}
        takes = f"It takes {listed([f'`{parameter}`' for parameter in parameters]) or 'none'}."

        def name_of(argument: syntax.Argument) -> tuple[str, Span]:
            word = (
                argument.name.name
                if argument.name
                else next((parameter for parameter in parameters if parameter not in found), None)
            )
            span = (argument.name or argument.value).span
            if word is None:
                raise GameError(f"`{name.name}` takes {counted(len(parameters), 'argument')}.", span, takes)
            if word not in parameters:
                hint = did_you_mean(word, parameters) or takes
                raise GameError(f"`{name.name}` has no argument `{word}`.", span, hint)
            return word, span

        for word, argument in by_name(given, name_of):
            found[word] = self.scope.expect(argument.value, parameters[word], f"`{word}` of `{name.name}` is")
        if missing := [parameter for parameter in needed if parameter not in found]:
            raise GameError(f"`{name.name}` needs the argument `{missing[0]}`.", name.span, takes)
        return found

    @staticmethod
    def _in_order(call: Operation, given: dict[str, Expression], order: list[str]) -> Expression:
        """Arguments are worked out in the order in which they are written."""
        if list(given) == [name for name in order if name in given]:
            return call
        holder = [operand for operand in call.operands[:1] if all(operand is not other for other in given.values())]
        kept = {id(operand): Variable("", operand.type) for operand in (*holder, *given.values())}
        first = [Set(operand.span, kept[id(operand)], operand) for operand in (*holder, *given.values())]
        for values in (call.operands, call.rest):
            values[:] = [
                Local(value.span, value.type, kept[id(value)]) if id(value) in kept else value for value in values
            ]
        return Kept(call.span, call.type, first, call)

    def _built_in(
        self, function: library.BuiltIn, holder: list[Expression], name: syntax.Name, given: list[syntax.Argument]
    ) -> Expression:
        order = list(function.parameters)
        found = self._arguments(name, given, function.parameters, order[: len(order) - function.optional])
        self.scope.facts.has_secrets |= function.hides
        phases = [phase for phases in self.scope.facts.turns.values() for phase in phases]
        for word, known in (("turn", list(self.scope.facts.turns)), ("phase", phases)):
            if isinstance(one := found.get(word), Constant) and isinstance(one.value, str) and one.value not in known:
                hint = did_you_mean(one.value, known) or f"Declare it with `{word} {one.value}`."
                raise GameError(f'there is no {word} "{one.value}".', one.span, hint)
        code = library.PASS_TO if name.name == "turn.pass" and "p" in found else function.code
        operands = [*holder, *(found.get(word) or Constant(name.span, NULL, None) for word in order)]
        return self._in_order(Operation(name.span, function.returns, code, operands), found, order)

    def _routine(
        self, routine: Routine, holder: Expression, name: syntax.Name, given: list[syntax.Argument], exactly: bool
    ) -> Expression:
        """*exactly* is for a call that no override can change."""
        span, order = name.span, [argument.name for argument in routine.arguments]
        # An override that calls the original hands on the inputs that it has, so no one is asked twice.
        hands_on = exactly and self.scope.overridden is routine
        needed = [argument.name for argument in routine.arguments if argument not in routine.defaulted and not hands_on]
        named = {argument.name.name for argument in given if argument.name}
        for asked in routine.inputs:
            if asked.name in named or len(given) > len(order):
                hint = f"To pass it, declare it as `function input {asked.type.name} {asked.name};`."
                raise GameError(f"`{asked.name}` is an input that `{name.name}` fills by itself.", span, hint)
        found = self._arguments(name, given, {argument.name: argument.type for argument in routine.arguments}, needed)
        absent = Operation(span, NULL, "ABSENT", [])
        rest = [
            found.get(argument.name) or (Local(span, argument.type, argument) if hands_on else absent)
            for argument in routine.arguments
        ]
        if routine.is_plain:
            code = "B(A, game, depth + 1, REST)" if exactly else f"A.{routine.slot}(game, depth + 1, REST)"
        elif hands_on:
            code = "B.effect(A, game, depth + 1, REST)"
            rest = [Operation(span, NULL, "event", []), *rest, *(Local(span, v.type, v) for v in routine.inputs)]
        else:
            code = f"game.call(T := A, {'B' if exactly else f'T.{routine.slot}'}, depth + 1, [REST])"
        call = Operation(span, routine.returns, code, [holder, Constant(span, NULL, routine)], rest)
        return self._in_order(call, found, order)
