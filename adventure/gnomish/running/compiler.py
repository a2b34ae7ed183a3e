"""The compiler: a typed tree in, a Python function out.

A block becomes `make(types, *variables)`, which returns `run(depth, *arguments)`. A variable that no
inner block uses is a Python local; any other is a `Variable`, so that it can be shared and stored.
An expression compiles to a Python expression, after any statements that must run first.
"""

import ast
from collections.abc import Callable, Sequence
from typing import Any

from adventure.engines.toolkit import control_flow
from adventure.engines.toolkit.pycode import Filling, constant, entering, expression, function, statements
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Span
from adventure.gnomish.checking import typed
from adventure.gnomish.checking.scopes import Home, Symbol
from adventure.gnomish.checking.types import INT, STRING, Type, as_value, free_unbound
from adventure.gnomish.running.blocks import Script, Site
from adventure.gnomish.running.optimizer import shortcut

_EMPTY_VALUES = {
    "Int": "0",
    "Real": "0.0",
    "String": "''",
    "Bool": "False",
    "Option": "None",
    "List": "List([])",
    "Map": "Map()",
}
# Python's own compiler recurses in C, so a long chain of operators is cut into pieces this deep.
_DEEPEST_EXPRESSION = 30


def compile_function(node: typed.Function, script: Script, home: Home | None, sandbox: Sandbox) -> Site:
    """Compile a block literal, or a top-level expression."""
    return Site(
        script=script,
        span=node.span,
        home=home,
        keys=tuple(key for key, _ in node.bound),
        outer_unbound=node.outer_unbound,
        relied_on=tuple(symbol in node.relies_on for _, symbol in node.bound),
        type=node.type,
        parameter_names=tuple(symbol.key for symbol, _ in node.parameters),
        uses_types=node.uses_types,
        make=_Compiler(node, script, home, sandbox).compile(),
    )


class _Compiler(control_flow.Emitter):
    def __init__(self, node: typed.Function, script: Script, home: Home | None, sandbox: Sandbox) -> None:
        super().__init__()
        self.function = node
        self.script = script
        self.home = home
        self.sandbox = sandbox
        self.objects: dict[str, object] = {}
        self.object_names: dict[int, str] = {}
        self.names: dict[Symbol, str] = {}
        self.outer = {symbol for _, symbol in node.bound}
        self.count = 0
        self.depth = 0

    def compile(self) -> Callable[..., Any]:
        node, span = self.function, self.function.span
        self.sandbox.budget.check()
        taken = [self.fresh("v") for _ in node.bound]
        self.names.update((symbol, name) for (_, symbol), name in zip(node.bound, taken, strict=True))
        parameters = self.enter()
        result = self.value(node.body)
        self.lines += control_flow.returning(result, span)
        run = function("run", {"depth": None, **parameters}, self.lines, span)
        make = function("make", dict.fromkeys(["types", *taken]), [run, *statements("return run", span)], span)
        outer = function("outer", dict.fromkeys(self.objects), [make, *statements("return make", span)], span)
        made: Callable[..., Any] = self.sandbox.define(outer, span)(*self.objects.values())
        return made

    def enter(self) -> dict[str, ast.expr | None]:
        """Write what a block does before its body, and return its Python parameters."""
        node, span = self.function, self.function.span
        self.lines += entering("depth", self.sandbox.limits, span)
        for symbol, used_at in node.relies_on.items():
            self.emit("if V.redefined_at: raise out_of_order(V)", used_at, V=self.names[symbol])
        names = [self.name_of(symbol) for symbol, _ in node.parameters]
        if node.type.defaults:
            every = ", ".join(names)
            defaults = self.given(node.type.defaults, span)
            self.emit(f"if {names[-1]} is ABSENT: [{every}] = arranged(K, [{every}])", span, K=defaults)
        for name, (symbol, default) in zip(names, node.parameters, strict=True):
            if default:
                with self.apart() as lines:
                    self.into(name, default)
                self.emit("if V is DEFAULT: LINES", span, V=name, LINES=lines)
            if symbol in node.shared:
                self.emit("V = Variable(SYMBOL, V)", span, V=name, SYMBOL=self.given(symbol, span))
        return {name: expression("ABSENT", span) if node.type.defaults else None for name in names}

    # Small tools

    def fresh(self, letter: str = "t") -> str:
        self.count += 1
        return f"{letter}{self.count}"

    def name_of(self, symbol: Symbol) -> str:
        if symbol not in self.names:
            self.names[symbol] = self.fresh("v")
        return self.names[symbol]

    def is_shared(self, symbol: Symbol) -> bool:
        return symbol in self.outer or symbol in self.function.shared

    def given(self, value: object, span: Span) -> ast.expr:
        """Hand any Python object to the compiled code."""
        if value is None or isinstance(value, int | float | str):
            return constant(value, span)
        name = self.object_names.setdefault(id(value), self.fresh("k"))
        self.objects[name] = value
        return expression("K", span, K=name)

    def kept(self, value: ast.expr, span: Span) -> ast.expr:
        """Compute a value now, for use later."""
        if isinstance(value, ast.Constant):
            return value
        name = self.fresh()
        self.emit("T = VALUE", span, T=name, VALUE=value)
        return expression("T", span, T=name)

    def in_order(self, nodes: Sequence[typed.Node]) -> list[ast.expr]:
        """Compile operands so that they run from left to right, also when a later one needs statements."""
        values: list[ast.expr] = []
        settled = 0
        for node in nodes:
            with self.apart() as lines:
                value = self.value(node)
            if lines:
                values[settled:] = [self.kept(earlier, node.span) for earlier in values[settled:]]
                settled = len(values)
                self.lines += lines
            values.append(value)
        return values

    # Expressions whose value is not needed

    def effect(self, node: typed.Node) -> None:
        match node:
            case typed.Body():
                for inner in node.expressions:
                    self.effect(inner)
            case typed.Assign():
                self.assign(node)
            case typed.Declare():
                self.declare(node)
            case typed.Wrap():
                self.effect(node.value)
            case typed.If():
                self.conditional(node, None)
            case typed.While():
                self.loop(node, None)
            case typed.Constant():
                pass
            case _:
                value = self.value(node)
                self.emit("VALUE", node.span, VALUE=value)

    def into(self, result: str | None, node: typed.Node) -> None:
        if result:
            value = self.value(node)
            self.emit("T = VALUE", node.span, T=result, VALUE=value)
        else:
            self.effect(node)

    def assign(self, node: typed.Assign) -> None:
        template = "V = VALUE"
        if self.is_shared(node.symbol):
            template = "V.value = VALUE\nV.has_value = True" if node.symbol.late else "V.value = VALUE"
        value = self.value(node.value)
        self.emit(template, node.span, V=self.name_of(node.symbol), VALUE=value)

    def declare(self, node: typed.Declare) -> None:
        symbol, span = node.symbol, node.span
        name = self.name_of(symbol)
        if symbol.scope:
            home = self.given(self.home, span) if symbol.late else constant(None, span)
            value = self.value(node.value)
            self.emit("declare(V, VALUE, HOME, AT)", span, V=name, VALUE=value, HOME=home, AT=self.given(span, span))
        elif self.is_shared(symbol):
            # The variable is made first, since a recursive function binds its own.
            self.emit("V = Variable(SYMBOL)", span, V=name, SYMBOL=self.given(symbol, span))
            value = self.value(node.value)
            self.emit("V.value = VALUE", span, V=name, VALUE=value)
        else:
            self.into(name, node.value)

    def conditional(self, node: typed.If, result: str | None) -> None:
        around = self.lines
        for position, (condition, then) in enumerate(node.arms):
            if position and position % _DEEPEST_EXPRESSION == 0:
                # A long chain would nest too deeply. It leaves a flag, and starts again from the outside.
                flag = self.fresh()
                self.emit("T = True", node.span, T=flag)
                around[-1:-1] = statements("T = False", node.span, T=flag)
                around.append(rest := control_flow.branch(expression("T", node.span, T=flag), [], [], node.span))
                self.lines = rest.body
            test = self.value(condition)
            with self.apart() as lines:
                self.into(result, then)
            self.lines.append(arm := control_flow.branch(test, lines, [], node.span))
            self.lines = arm.orelse
        self.into(result, node.otherwise)
        self.lines = around

    def loop(self, node: typed.While, result: str | None) -> None:
        if result:
            self.emit(f"T = {_EMPTY_VALUES[node.type.name]}", node.span, T=result)
        with self.apart() as lines:
            test = self.value(node.condition)
            self.lines += control_flow.leave_unless(test, node.span)
            self.into(result, node.body)
        self.lines += control_flow.loop(lines, node.span)

    # Expressions whose value is needed

    def value(self, node: typed.Node) -> ast.expr:
        self.depth += 1
        value = self._value(node)
        self.depth -= 1
        return self.kept(value, node.span) if self.depth % _DEEPEST_EXPRESSION == _DEEPEST_EXPRESSION - 1 else value

    def _value(self, node: typed.Node) -> ast.expr:
        span = node.span
        match node:
            case typed.Constant():
                return self.given(node.value, span)
            case typed.Read():
                shared = "V.value if V.has_value else unset(V)" if node.symbol.late else "V.value"
                return expression(shared if self.is_shared(node.symbol) else "V", span, V=self.name_of(node.symbol))
            case typed.CallMethod():
                return self.call_method(node)
            case typed.CallBlock():
                block, *arguments = self.in_order([node.block, *node.arguments])
                return expression("BLOCK.run(depth + 1, ARGUMENTS)", span, BLOCK=block, ARGUMENTS=arguments)
            case typed.Function():
                site = self.given(compile_function(node, self.script, self.home, self.sandbox), span)
                bound = [expression("V", span, V=self.name_of(symbol)) for _, symbol in node.bound]
                return expression("Block(SITE, types, (BOUND,))", span, SITE=site, BOUND=bound)
            case typed.Specialise():
                bindings = self.given(node.bindings, span)
                return expression("BLOCK.specialised(K, types)", span, BLOCK=self.value(node.block), K=bindings)
            case typed.TypeValue():
                return self.type_value(node.denotes, span)
            case typed.Text():
                return expression("joined(budget, [PARTS])", span, PARTS=self.in_order(node.parts))
            case typed.Show():
                return self.show(node)
            case typed.Wrap():
                return expression("Some(VALUE)", span, VALUE=self.value(node.value))
            case typed.Seal():
                kind, better = self.given(node.type, span), constant(node.better, span)
                return expression(
                    "seal(budget, VALUE, K, BETTER)", span, VALUE=self.value(node.value), K=kind, BETTER=better
                )
            case typed.Body() if node.expressions:
                for inner in node.expressions[:-1]:
                    self.effect(inner)
                return self.value(node.expressions[-1])
            case typed.If():
                return self.conditional_value(node)
            case typed.While():
                self.loop(node, result := self.fresh())
                return expression("T", span, T=result)
        self.effect(node)
        return constant(None, span)

    def conditional_value(self, node: typed.If) -> ast.expr:
        with self.apart() as lines:
            self.conditional(node, result := self.fresh())
        # Where each branch is one expression, Python's own conditional is quicker, and can be jumped on.
        match lines:
            case [ast.If(test, [ast.Assign(value=then)], [ast.Assign(value=otherwise)])]:
                return expression("THEN if TEST else OTHERWISE", node.span, THEN=then, TEST=test, OTHERWISE=otherwise)
        self.lines += lines
        return expression("T", node.span, T=result)

    def type_value(self, kind: Type, span: Span) -> ast.expr:
        if free_unbound(kind):
            return expression("as_value(substitute(K, types))", span, K=self.given(kind, span))
        return self.given(as_value(kind), span)

    def show(self, node: typed.Show) -> ast.expr:
        value, *printers = self.in_order([node.value, *node.printers])
        if not printers and node.value.type in (STRING, INT):
            return expression("VALUE" if node.value.type == STRING else "str(VALUE)", node.span, VALUE=value)
        kind = self.type_value(node.value.type, node.span) if printers else constant(None, node.span)
        method = "text" if node.type == STRING else "each"
        template = f"Printer(budget, [PRINTERS], depth).{method}(VALUE, KIND)"
        return expression(template, node.span, PRINTERS=printers, VALUE=value, KIND=kind)

    def call_method(self, node: typed.CallMethod) -> ast.expr:
        template, operands = shortcut(node) or (node.method.template, node.arguments)
        arguments = self.in_order(operands)
        if template:
            holes: dict[str, Filling] = dict(zip("ABC", arguments, strict=False))
            return expression(template, node.span, X=self.fresh(), Y=self.fresh(), **holes)
        injected = [
            self.given(self.script, node.span) if name == "script" else expression(name, node.span)
            for name in node.method.injected
        ]
        work = self.given(node.method.work, node.span)
        return expression("WORK(ARGUMENTS)", node.span, WORK=work, ARGUMENTS=injected + arguments)
