"""The checker: a syntax tree in, a typed tree out, or an error.

It takes one top-level expression at a time, since what a name means depends on what has run before it. Types flow from
the leaves up, in one pass: parameters and recursive results are written out, so nothing waits to be inferred.
`names.py` records what each block takes from outside, and `calls.py` picks among overloads.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.gnomish.checking import suggestions, typed
from adventure.gnomish.checking.calls import Calls, readings
from adventure.gnomish.checking.hints import conversion_hint, stated_form
from adventure.gnomish.checking.names import Frame, Names
from adventure.gnomish.checking.reserved_names import FUNCTION_NAMES, TYPE_NAMES
from adventure.gnomish.checking.scopes import Home, Symbol
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.checking.suggestions import UnknownNameError
from adventure.gnomish.checking.types import (
    BOOL,
    COMPOUND_TYPES,
    HAVE_EMPTY_VALUES,
    INT,
    NONE,
    PLAIN_TYPES,
    REAL,
    STRING,
    TYPE,
    Type,
    is_vague,
    join,
    option_of,
    takes_arguments,
)
from adventure.gnomish.syntax import habits
from adventure.gnomish.syntax import tree as syntax
from adventure.gnomish.syntax.lexer import KEYWORDS, WORD

_LITERAL_TYPES = {int: INT, float: REAL, str: STRING, type(None): NONE}
_UNTYPED_PARAMETER = re.compile(rf"\{{\s*({WORD})[ \t]*\|(?!\|)")


class _UntypedParameterError(GameError):
    def __init__(self, block: syntax.Block, name: str, span: Span) -> None:
        super().__init__(f"the parameter `{name}` needs a type.", span)
        self.block, self.name = block, name
        self.suggest("Noun")

    def suggest(self, kind: str) -> None:
        self.hint = f"For example: `{{ {self.name}: {kind} | … }}`."


class Checker:
    """Checks one top-level expression, or one stored block."""

    def __init__(self, names: Names, library: Library, home: Home | None, budget: Budget) -> None:
        self.names = names
        self.library = library
        self.home = home
        self.budget = budget
        self.calls = Calls(names, library, home)
        self._outermost: syntax.Node | None = None
        self._may_introduce_unbound = False
        # For `let B = A`, where A holds a type: B's symbol to A's.
        self._copied_from: dict[Symbol, Symbol] = {}

    def top_level(self, node: syntax.Node) -> typed.Function:
        """One top-level expression, as a function to run at once."""
        self._outermost = node
        try:
            body = self.check(node)
        except RecursionError:
            raise LimitError("this expression is too long.", node.span, "Split it into smaller parts.") from None
        # It runs straight away, so nothing that it names can have been redefined.
        self.names.frame.relies_on.clear()
        return _function(node.span, Type("Block", (body.type,)), [], body, self.names.frame, ())

    def check(self, node: syntax.Node) -> typed.Node:
        """Any expression. An error with no place of its own is put down to it."""
        try:
            return self._check(node)
        except GameError as error:
            error.span = error.span or node.span
            raise

    def _check(self, node: syntax.Node) -> typed.Node:
        match node:
            case syntax.Literal():
                return typed.Constant(node.span, _LITERAL_TYPES[type(node.value)], node.value)
            case syntax.Name():
                return self.name(node)
            case syntax.Call():
                return self.call(node)
            case syntax.Member():
                return self.member(node.name, node.span)
            case syntax.Unbound():
                return self.unbound(node)
            case syntax.Text():
                return typed.Text(node.span, STRING, [self.calls.shown(self.check(part)) for part in node.parts])
            case syntax.Body():
                with self.names.level():
                    return self.body(node)
            case syntax.Block():
                return self.block(node)
            case syntax.If():
                return self.conditional(node)
            case syntax.While():
                return self.loop(node)
            case syntax.Let():
                return self.let(node)
            case syntax.Def():
                return self.definition(node)
            case syntax.PropertyAssignment():
                raise self.no_property(node)
        assert isinstance(node, syntax.Assignment)
        return self.assignment(node)

    def body(self, node: syntax.Body) -> typed.Node:
        """Expressions in a row, which give the last one's value."""
        self.budget.check()
        expressions = [self.check(expression) for expression in node.expressions]
        if len(expressions) == 1:
            return expressions[0]
        return typed.Body(node.span, expressions[-1].type if expressions else NONE, expressions)

    # Names

    def name(self, node: syntax.Name) -> typed.Node:
        """A variable, an enum's member, a type, or a built-in value such as `world`."""
        if found := self.names.use(node.prefix + node.name, node.span):
            return typed.Read(node.span, found[0].type, found[0])
        if self.names.peek(f"{node.prefix}[{node.name}]"):
            return self.member(node.name, node.span, node.prefix)
        if not node.scope:
            if node.name in PLAIN_TYPES:
                return self.type_value(PLAIN_TYPES[node.name], node.span)
            if node.name in COMPOUND_TYPES:
                hint = f"For example: `{COMPOUND_TYPES[node.name]}`."
                raise GameError(f"`{node.name}` needs the types of its parts.", node.span, hint)
            if node.name in self.library.values:
                return self.calls.resolve(node, [], "function")
        raise self.unknown(node)

    def unknown(self, node: syntax.Name) -> GameError:
        """The error for a name that means nothing here."""
        if node.scope == "room" and not self.home:
            return _no_room(f"`room@{node.name}`", node)
        if self.names.peek(f"{node.name}()") or (node.name in FUNCTION_NAMES and node.name in self.library.methods):
            return GameError(f"`{node.name}` is a function.", node.span, f"Call it with brackets: `{node.name}(…)`.")
        hint = suggestions.for_variable(node.name, self.names, self.library)
        place = f" in the {node.scope.title()}" if node.scope else ""
        what = "type or variable" if node.name[0].isupper() else "variable"
        return UnknownNameError(node.name, f"there is no {what} `{node.name}`{place}.", node.span, hint)

    def no_property(self, node: syntax.PropertyAssignment) -> GameError:
        """The error for `box.name = …`."""
        kind, name = self.check(node.receiver).type, node.name
        written = node.receiver.name if isinstance(node.receiver, syntax.Name) else "…"
        hint = suggestions.for_property(name.name, kind, written, self.names, self.library)
        return GameError(f"{kind.described()} has no `{name.name}` to assign to.", name.span, hint)

    def member(self, name: str, span: Span, prefix: str = "") -> typed.Node:
        """An enum's member, with its namesakes in other enums."""
        if name in ("true", "false"):
            return typed.Constant(span, BOOL, name == "true")
        reads = [typed.Read(span, symbol.type, symbol) for symbol in self.names.use(f"{prefix}[{name}]", span)]
        if not reads:
            members = [key for key in self.names.known() if key.startswith("[")]
            hint = did_you_mean(f"[{name}]", [*members, "[true]", "[false]"])
            raise UnknownNameError(f"[{name}]", f"no enum has a member `{name}`.", span, hint)
        return replace(reads[0], namesakes=reads[1:])

    # Types

    def type_expression(self, node: syntax.Node) -> Type:
        """The type that an expression stands for. Raises GameError if that is not known now."""
        checked = self.check(node)
        if denoted := self.denoted(checked):
            return denoted
        if isinstance(checked, typed.Read) and checked.type == TYPE:
            reason = "it is reassigned" if checked.symbol.reassigned else "it does not hold a type expression"
            raise GameError(f"`{checked.symbol.key}` cannot be used as a type: {reason}.", node.span)
        if checked.type == TYPE:
            raise GameError(
                "this type is not known until the code runs.", node.span, "Write it out, as in `List(Int)`."
            )
        raise GameError(f"a type is needed here, but this is {checked.type.described()}.", node.span)

    def denoted(self, node: typed.Node) -> Type | None:
        """The type that an expression stands for. A variable that gives one can then never be reassigned."""
        denotes = _holds_type(node)
        symbol = node.symbol if denotes and isinstance(node, typed.Read) else None
        # Nor can one that it was copied from, or a stored block would not check again.
        while symbol and not symbol.used_as_type:
            symbol.used_as_type = True
            symbol = self._copied_from.get(symbol)
        return denotes

    def holder(self, name: str, kind: Type, value: typed.Node) -> Symbol:
        """The symbol for a new variable that starts with this value."""
        symbol = Symbol(name, kind, denotes=_holds_type(value))
        if symbol.denotes and isinstance(value, typed.Read):
            self._copied_from[symbol] = value.symbol
        return symbol

    def unbound(self, node: syntax.Unbound) -> typed.Node:
        """`'A`, which only a block's parameters may introduce."""
        name, known = f"'{node.name}", self.names.frame.unbound
        if name not in known:
            if not self._may_introduce_unbound:
                hint = f"An unbound type first appears in a block's parameters: `{{ a: {name} | … }}`."
                raise GameError(f"there is no type `{name}` here.", node.span, hint)
            known[name] = Type(name, origin=node.span.start)
        return self.type_value(known[name], node.span)

    def type_value(self, kind: Type, span: Span) -> typed.Node:
        """A type as a value."""
        # A parameter's type is never evaluated, so it does not need the bindings at run time.
        return typed.TypeValue(span, TYPE, kind) if self._may_introduce_unbound else self.calls.type_value(kind, span)

    def compound_type(self, node: syntax.Call, arguments: list[typed.Node]) -> typed.Node:
        """`List(Int)` and the like. If a part is not known now, the type is made in play."""
        name = node.function.name
        if not takes_arguments(name, len(arguments)):
            raise GameError(
                f"this is the wrong number of types for `{name}`.", hint=f"For example: `{COMPOUND_TYPES[name]}`."
            )
        parts = [denoted for argument in arguments if (denoted := self.denoted(argument))]
        if len(parts) == len(arguments):
            return self.type_value(Type(name, tuple(parts)), node.span)
        return self.calls.resolve(node.function, arguments, "function", node.span)

    # Calls

    def call(self, node: syntax.Call) -> typed.Node:
        """A call of a function, a method, an operator or a block."""
        function = node.function
        if node.form == "function" and function.name == "defineEnum":
            raise GameError(
                "`defineEnum` works only on a line of its own, at the top level of a script.", function.span
            )
        if node.form == "function":
            holder = self.names.peek(function.prefix + function.name)
            if holder and holder[0].type.name == "Block":
                block = self.name(function)
                return self.calls.evaluate(block, [self.check(argument) for argument in node.arguments], node.span)
        if node.form == "operator" and function.name in ("&&", "||"):
            left = self.check(node.arguments[0])
            # The right side may not run, so nothing that it declares can be seen afterwards.
            with self.names.level():
                arguments = [left, self.check(node.arguments[1])]
        else:
            arguments = self.arguments(node)
        if node.form == "function" and function.name in COMPOUND_TYPES:
            return self.compound_type(node, arguments)
        if node.form == "method" and function.name == "evaluate" and arguments[0].type.name == "Block":
            return self.calls.evaluate(arguments[0], arguments[1:], node.span)
        return self.calls.resolve(function, arguments, node.form, node.span)

    def arguments(self, node: syntax.Call) -> list[typed.Node]:
        """A call's arguments. The call often explains why one of them fails."""
        checked: list[typed.Node] = []
        for argument in node.arguments:
            try:
                checked.append(self.check(argument))
            except UnknownNameError as error:
                if isinstance(argument, syntax.Name) and not error.hint:
                    error.hint = suggestions.for_argument(argument.name, node, len(checked), self.library)
                raise
            except _UntypedParameterError as error:
                if error.block is argument:
                    receiver = checked[0].type if checked and node.form == "method" else None
                    error.suggest(suggestions.for_parameter(receiver, node.function.name, self.library))
                raise
        return checked

    # Blocks

    def block(
        self,
        node: syntax.Block,
        result: syntax.Node | Type | None = None,
        announce: Callable[[Type], None] | None = None,
    ) -> typed.Function:
        """A recursive `def` states its *result*, and is told its type by *announce* before its body is checked."""
        outer = tuple(self.names.frame.unbound.values())
        introducing, self._may_introduce_unbound = self._may_introduce_unbound, False
        with self.names.block() as frame:
            parameters = [self.parameter(parameter) for parameter in node.parameters]
            if isinstance(result, syntax.Node):
                result = self.type_expression(result)
            signature = Type(
                "Block",
                (result or NONE, *(symbol.type for symbol, _ in parameters)),
                defaults=tuple(position for position, (_, default) in enumerate(parameters) if default),
                unbound=tuple(kind for kind in frame.unbound.values() if kind not in outer),
            )
            if announce:
                announce(signature)
            body = self.block_body(node)
            if result:
                body = self.expect(body, signature.result, f"this function must give {signature.result.described()}")
            else:
                signature = replace(signature, arguments=(body.type, *signature.parameters))
        self._may_introduce_unbound = introducing
        return _function(node.span, signature, parameters, body, frame, outer)

    def block_body(self, node: syntax.Block) -> typed.Node:
        """With no type, the `thing` of `{ thing | … }` is read as one side of a `|`, which is seldom what was meant."""
        try:
            return self.body(node.body)
        except GameError as error:
            found = _UNTYPED_PARAMETER.match(node.span.source.text, node.span.start)
            if not found or found[1] in KEYWORDS or isinstance(error, LimitError):
                raise
            held = self.names.peek(found[1])
            if held and (held[0].type == BOOL or self.names.peek("|()")):
                raise
            raise _UntypedParameterError(node, found[1], Span(node.span.source, *found.span(1))) from None

    def parameter(self, node: syntax.Parameter) -> tuple[Symbol, typed.Node | None]:
        """Declare a block's parameter. Returns its symbol and its default."""
        if node.name in TYPE_NAMES:
            raise GameError(f"`{node.name}` is a built-in type, so it cannot name a parameter.", node.span)
        self._may_introduce_unbound = True
        stated = self.type_expression(node.type) if node.type else None
        self._may_introduce_unbound = False
        default = None
        if node.default:
            with self.names.level():
                default = self.initial_value(node.name, stated, node.default)
        kind = stated or (default and default.type)
        assert kind
        symbol = Symbol(node.name, kind)
        self.names.declare_local(symbol, node.span)
        return symbol, default

    def inline(self, node: syntax.Block) -> typed.Node:
        """A block of an `if` or a `while`, which is not a value."""
        if node.parameters:
            raise GameError("the blocks of an `if` or a `while` take no parameters.", node.parameters[0].span)
        return self.check(node.body)

    def condition(self, node: syntax.Block) -> typed.Node:
        """A block that must give a Bool."""
        if node.body.expressions and isinstance(last := node.body.expressions[-1], syntax.PropertyAssignment):
            raise GameError("a condition must be a Bool, but this assigns.", last.span, "To compare, write `==`.")
        checked = self.inline(node)
        if isinstance(checked, typed.Assign):
            raise GameError("a condition must be a Bool, but this assigns.", checked.span, "To compare, write `==`.")
        return self.expect(checked, BOOL, "a condition must be a Bool")

    def conditional(self, node: syntax.If) -> typed.Node:
        """An `if`. Its branches must agree, and with no `else` it gives an Option."""
        arms = [(self.condition(condition), self.inline(then)) for condition, then in node.arms]
        branches = [then for _, then in arms] + ([self.inline(node.otherwise)] if node.otherwise else [])
        branches = next(
            (reading for reading in readings(branches) if len({branch.type for branch in reading}) == 1), branches
        )
        agreed = branches[0].type
        for position, branch in enumerate(branches):
            branch = branches[position] = self.calls.conform(branch, agreed) or branch
            joined = join(agreed, branch.type)
            if not joined:
                raise GameError(
                    f"the branches must agree: the first gives {agreed.described()}, "
                    f"but this gives {branch.type.described()}.",
                    branch.span,
                    "If the value is not needed, end each branch with `none`.",
                )
            agreed = joined
        if not node.otherwise:
            agreed = option_of(agreed)
            branches = [typed.Wrap(branch.span, agreed, branch) for branch in branches]
            branches.append(typed.Constant(node.span, NONE, None))
        return typed.If(
            node.span, agreed, [(arm[0], then) for arm, then in zip(arms, branches, strict=False)], branches[-1]
        )

    def loop(self, node: syntax.While) -> typed.Node:
        """A `while`, which gives its last round's value."""
        frame = self.names.frame
        frame.loops += 1
        self.budget.check_loops(frame.loops, node.span, "Move the inner ones to a `def`.")
        condition, body = self.condition(node.condition), self.inline(node.body)
        frame.loops -= 1
        if body.type.name not in HAVE_EMPTY_VALUES:
            body = typed.Wrap(body.span, option_of(body.type), body)
        return typed.While(node.span, body.type, condition, body)

    def expect(self, node: typed.Node, expected: Type, need: str) -> typed.Node:
        """The node as a value of the expected type. *need* starts the error if it is not one."""
        if conformed := self.calls.conform(node, expected):
            return conformed
        raise GameError(
            f"{need}, but this is {node.type.described()}.", node.span, conversion_hint(node.type, expected)
        )

    # Declarations

    def let(self, node: syntax.Let) -> typed.Node:
        """A `let`. At the top level, its variable is the Room's unless it says otherwise."""
        name = node.name
        check_free(name.name, name.span)
        stated = self.type_expression(node.type) if node.type else None
        value = self.initial_value(name.name, stated, node.value)
        symbol = self.holder(name.name, stated or value.type, value)
        return typed.Declare(name.span, NONE, self.declare(symbol, name, node, "room"), value)

    def initial_value(self, name: str, stated: Type | None, node: syntax.Node) -> typed.Node:
        """A variable's first value. An empty collection with no stated type is sealed."""
        value = self.check(node)
        if stated:
            return self.expect(value, stated, f"`{name}` holds {stated.described()}")
        if is_vague(value.type) and value.type != NONE:
            return typed.Seal(value.span, value.type, value, stated_form(name, value.type))
        return value

    def definition(self, node: syntax.Def) -> typed.Node:
        """A `def`. One that states its result may call itself."""
        name = node.name
        if name.name in TYPE_NAMES:
            raise GameError(f"`{name.name}` is a built-in type, so it cannot name a function.", name.span)
        declared: list[Symbol] = []
        around = len(self.names.frames)

        def declare(kind: Type) -> None:
            if name.name == "toString" and len(kind.parameters) == 1 and kind.result != STRING:
                raise GameError(f"`toString` must give a String, but this gives {kind.result.described()}.", name.span)
            with self.names.back_at(around):
                declared.append(
                    self.declare(Symbol(f"{name.name}()", kind), name, node, "room" if self.home else "world")
                )

        self.calls.defining.append(name.name)
        block = self.block(node.block, node.result, declare if node.result else None)
        self.calls.defining.pop()
        if not declared:
            declare(block.type)
        return typed.Declare(name.span, NONE, declared[0], block)

    def declare(self, symbol: Symbol, name: syntax.Name, node: syntax.Node, usual_scope: str) -> Symbol:
        """Add a symbol to the block, the Room or the World. Returns the symbol to use."""
        if not name.scope and not self.names.at_top_level:
            self.names.declare_local(symbol, name.span)
            return symbol
        symbol.scope = name.scope or usual_scope
        symbol.late = node is not self._outermost
        # The value of a top-level `let` may yet make the first room, so that one is refused as it runs.
        if symbol.scope == "room" and symbol.late and not self.home:
            raise _no_room(f"`{name.name}`", name)
        return self.names.declare_shared(symbol, name.span)

    def assignment(self, node: syntax.Assignment) -> typed.Node:
        """`x = …`. A variable keeps its type."""
        name = node.name
        found = self.names.use(name.prefix + name.name, name.span)
        if not found:
            return self.first_assignment(node)
        symbol, value = found[0], self.check(node.value)
        if symbol.used_as_type:
            raise GameError(f"`{name.name}` is used as a type, so it cannot be reassigned.", name.span)
        if is_vague(symbol.type) and (fuller := join(symbol.type, value.type)) and fuller != symbol.type:
            hint = f"State the type, as in `{stated_form(name.name, fuller, symbol.type)}`."
            raise GameError(f"`{name.name}` has no stated type, so it cannot be filled.", name.span, hint)
        if symbol.denotes:
            symbol.reassigned = True
        value = self.expect(value, symbol.type, f"`{name.name}` holds {symbol.type.described()}")
        if is_vague(symbol.type):
            value = typed.Seal(value.span, symbol.type, value, stated_form(name.name, symbol.type))
        return typed.Assign(node.span, NONE, symbol, value)

    def first_assignment(self, node: syntax.Assignment) -> typed.Node:
        """`A = Int` declares A. Any other assignment needs a variable."""
        name = node.name
        check_free(name.name, name.span)
        if name.name[0].isupper() and _holds_type(value := self.check(node.value)):
            symbol = self.holder(name.name, TYPE, value)
            return typed.Declare(
                name.span, NONE, self.declare(symbol, name, node, "room" if self.home else "world"), value
            )
        if self.names.peek(f"[{name.name}]"):
            raise GameError(f"`{name.name}` is a member of an enum, so it cannot be assigned to.", name.span)
        error = self.unknown(name)
        if not error.hint or error.hint == habits.NAMES.get(name.name):
            error.hint = f"To make one, write `let {name.prefix}{name.name} = …`."
        raise error


def check_free(name: str, span: Span) -> None:
    """Refuse a reserved name for a variable."""
    if name in TYPE_NAMES or name in FUNCTION_NAMES:
        what = "a built-in type" if name in TYPE_NAMES else "built in"
        raise GameError(f"`{name}` is {what}, so it cannot name a variable.", span, "Choose another name.")


def _holds_type(node: typed.Node) -> Type | None:
    if isinstance(node, typed.Read) and not node.symbol.reassigned:
        return node.symbol.denotes
    return node.denotes if isinstance(node, typed.TypeValue) else None


def _no_room(what: str, name: syntax.Name) -> GameError:
    return GameError(f"{what} needs a current Room, and there is none.", name.span, "Make one with `createRoom` first.")


def _function(
    span: Span,
    kind: Type,
    parameters: list[tuple[Symbol, typed.Node | None]],
    body: typed.Node,
    frame: Frame,
    outer_unbound: tuple[Type, ...],
) -> typed.Function:
    bound = [(key, symbol) for key, symbols in frame.bound.items() for symbol in symbols]
    return typed.Function(
        span, kind, parameters, body, bound, frame.relies_on, frame.shared, outer_unbound, frame.uses_types
    )
