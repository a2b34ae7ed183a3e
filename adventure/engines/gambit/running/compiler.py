"""The compiler: a typed program in, Python functions out.

Each routine becomes `f(w, depth, *arguments)`, where `w` holds all that belongs to one run. Lists and structures are
changed in place, so a value is copied whenever it is kept, unless it was just made and nothing else can reach it.
"""

import ast
from collections.abc import Iterable, Sequence

from adventure.engines.gambit.checking import typed, types
from adventure.engines.gambit.checking.conversions import is_simple
from adventure.engines.gambit.checking.typed import Expression, Operation, Routine, Statement, Variable
from adventure.engines.gambit.running.runtime import Overloads
from adventure.engines.gambit.running.slots import Slots
from adventure.engines.toolkit import control_flow
from adventure.engines.toolkit.pycode import entering, expression, statements
from adventure.engines.toolkit.source import Span

# A, B, C, D and E are the operands, and ALL is every one.
_OPERATIONS = {
    **{sign: f"A {sign} B" for sign in ("+", "-", "%", "==", "<", "<=", ">", ">=", "and", "or")},
    "add": "add(A, B)",
    "subtract": "subtract(A, B)",
    "*": "times(A, B)",
    "/": "divided(A, B)",
    "negative": "-A",
    "not": "not A",
    "if": "B if A else C",
    "itself": "A",
    "identical": "A is B",
    "equal": "equal(A, B)",
    "is": "holds(A, B)",
    "&": "both(A, B)",
    "in": "is_in(A, B)",
    "in text": "in_text(A, B)",
    "fits": "fits(A, B)",
    "checked": "checked(A, B)",
    "finished": "finished(A, B)",
    "only": "only(A, B)",
    "member": "member(A, B)",
    "member, if any": "member_if_any(A, B)",
    "join": "join(A, B)",
    "read text": "read_text(A)",
    "add anything": "add_anything(w, depth, A, B)",
    "items of anything": "items_of_anything(A)",
    "truth of anything": "truth_of_anything(A)",
    "as_integer": "as_integer(A)",
    "floor": "floor(A)",
    "abs": "abs(A)",
    "sum": "total(A)",
    "min": "extreme(A, False)",
    "max": "extreme(A, True)",
    "count": "len(A)",
    "list": "[ALL]",
    "record": "Record([ALL])",
    "range": "listed(range(A, B + 1))",
    "letters": "listed(A)",
    "parts": "parts(A)",
    "join lists": "join_lists(A, B)",
    "join items": "join_items(w, depth, A, B)",
    "sort": "sort(A)",
    "sort in place": "sort_in_place(A)",
    "sort by": "sort_by(A)",
    "item": "item(A, B)",
    "insert": "insert(A, B)",
    "remove": "remove(A, B)",
    "pop": "pop(A)",
    "call": "call(w, depth + 1, ALL)",
    "game": "w.game",
    "shuffle": "shuffle(w, A)",
    "random": "random(w, A)",
    "choose": "choose(w, depth, A, B, C, D)",
    "choose several": "choose_several(w, depth, A, B, C, D, E)",
    "one who chooses": "one_who_chooses(A, B)",
    "question": "Question(ALL)",
    "ask": "ask(w, depth, A, B, C)",
    "say": "say(w, A)",
    "tell": "tell(w, A, B)",
    "pin": "pin(w, A, B)",
    "show": "show(w, depth, A, B, C)",
    "team": "team(w, A, B)",
    "eliminate": "eliminate(w, A)",
    "wins": "end(w, A, True)",
    "loses": "end(w, A, False)",
    "draw": "draw(w)",
}
# Operations and the positions of their operands that are kept, that are turned to text, or that may stay a range.
_KEEPS = {"&": (0, 1), "join lists": (0, 1), "insert": (0,), "itself": (0,)}
_AS_TEXT = {"join": (0, 1), "say": (0,), "tell": (1,), "pin": (1,), "team": (0,)}
_AS_RANGE = {"in": (1,), "count": (0,), "choose": (2,), "choose several": (2,), "question": (3,)}
# A sum of two unknown numbers can double each time round a loop, so its size is checked.
_CHECKED = {"+": "add", "-": "subtract"}
# Operations whose result nothing else can reach.
_FRESH = frozenset({"list", "record", "range", "letters", "join lists", "&", "pop", "call", "itself"})
_SEEN_IF = {
    "say": "w.table.watched",
    "tell": "not w.table.unseen",
    "pin": "not w.table.unseen",
    "show": "w.table.wants_board()",
}
_LARGEST_INLINED = 12
# A selector's tests hold no loops, so among a few entities it is not worth counting their steps.
_SCAN = "if len(items) > 32: charged(items)\nfound = {}\nfor V in items:\n if TEST: {}\nreturn found"
_COLLECT, _COUNT = _SCAN.format("[]", "found.append(V)"), _SCAN.format("0", "found += 1")


def compile_routine(routine: Routine, slots: Slots) -> None:
    """Define a routine's Python function in the sandbox."""
    writer = Writer(slots, routine.span)
    span = routine.span
    lines = entering("depth", slots.sandbox.limits, span)
    for parameter in routine.parameters:
        # A procedure could change the property that its argument came from.
        if parameter.is_changed or not routine.is_pure:
            local = typed.Local(span, parameter.type, parameter)
            lines += writer.block([typed.Assign(span, local, local)]) if types.is_changeable(local.type) else []
    lines += writer.block(routine.body)
    slots.define(slots.name_of(routine), [writer.name_of(parameter) for parameter in routine.parameters], lines, span)


class Writer:
    def __init__(self, slots: Slots, span: Span) -> None:
        self.slots = slots
        self.source = span.source
        self._names: dict[object, str] = {}
        # The arguments of the routines that are being written out in place of calls.
        self._standing_for: dict[Variable, ast.expr] = {}
        # How many expressions so far could change a list or structure, and how many of those a variable's.
        self._changes = self._pops = 0

    def name_of(self, variable: Variable) -> str:
        """A variable's name in Python."""
        return self._names.setdefault(variable.name if variable.is_plain else variable, f"v{len(self._names)}")

    # Statements

    def block(self, body: Sequence[Statement]) -> list[ast.stmt]:
        """Python for a sequence of statements."""
        return [line for statement in body for line in self.statement(statement)]

    def statement(self, node: Statement) -> list[ast.stmt]:
        """Python for one statement."""
        span = node.span
        self.slots.sandbox.budget.spend(1)
        match node:
            case typed.Assign():
                return self.assignment(node.target, self.kept(node.value), span)
            case typed.If():
                arms = [(self.value(test), self.block(body), test.span) for test, body in node.arms]
                return control_flow.branches(arms, self.block(node.otherwise))
            case typed.For():
                items = self.as_range(node.items) or self.kept(node.items)
                return control_flow.for_each(self.name_of(node.variable), items, self.block(node.body), span)
            case typed.While():
                return control_flow.while_loop(self.value(node.condition), self.block(node.body), span)
            case typed.Jump(value=typed.Local(variable=Variable(is_plain=True)) as value):
                return control_flow.returning(self.value(value), span)
            case typed.Jump(value=Expression() as value):
                return control_flow.returning(self.kept(value), span)
            case typed.Jump():
                return statements(node.word, span)
            case typed.Speak():
                line = statements("X", span, X=self.value(node.call))
                return statements(f"if {_SEEN_IF[node.call.name]}: X", span, X=line) if node.can_be_skipped else line
        return statements("X", span, X=self.value(node))

    def assignment(self, place: Expression, value: ast.expr, span: Span) -> list[ast.stmt]:
        """Store a value in a variable, a field, a property or an element."""
        match place:
            case typed.Local():
                return statements("V = X", span, V=self.name_of(place.variable), X=value)
            case typed.Field():
                return statements(f"R[{place.place}] = X", span, R=self.value(place.record), X=value)
            case typed.Read():
                slot, owners = self.slots.name_of(place.property), self.values(place.owners)
                if len(owners) > 1:
                    return statements(f"w.{slot}[(OWNERS,)] = X", span, OWNERS=owners, X=value)
                return statements(f"E.{slot} = X", span, E=owners[0], X=value)
        assert isinstance(place, Operation)
        return statements("put(X, ALL)", place.span, X=value, ALL=self.values(place.operands))

    # Expressions

    def values(self, nodes: Sequence[Expression]) -> list[ast.expr]:
        """Python for operands that are evaluated from left to right."""
        return self.in_order(nodes, (self.value(node) for node in nodes))

    def in_order(self, nodes: Sequence[Expression], values: Iterable[ast.expr]) -> list[ast.expr]:
        """In `f(deck, pop(deck))`, the first value is the whole deck: copy what a later value could change."""
        written = [(node, value, self._changes_to(node)) for node, value in zip(nodes, values, strict=True)]
        return [_copied(node, value) if then < self._changes_to(node) else value for node, value, then in written]

    def _changes_to(self, node: Expression) -> int:
        return 0 if node.to_change else self._pops if isinstance(node, typed.Local) else self._changes

    def kept(self, node: Expression) -> ast.expr:
        """A value that will not change when the place that it came from does."""
        return _copied(node, self.value(node))

    def as_range(self, node: Expression) -> ast.expr | None:
        """A range that is not turned into a list, or None if the node is not a range."""
        if not (isinstance(node, Operation) and node.name == "range"):
            return None
        match self.values(node.operands):
            case [ast.Constant(value=int(first)), ast.Constant(value=int(last))]:
                return self.slots.sandbox.given(range(first, last + 1), node.span)
            case bounds:
                return expression("range(A, B + 1)", node.span, A=bounds[0], B=bounds[1])

    def value(self, node: Expression) -> ast.expr:
        """Python for an expression. It may share a list with the place that it reads."""
        span, slots = node.span, self.slots
        slots.sandbox.budget.spend(1)
        match node:
            case typed.Constant():
                return slots.sandbox.given(node.value, span)
            case typed.Local():
                return self._standing_for.get(node.variable) or expression("V", span, V=self.name_of(node.variable))
            case typed.Global():
                slot = slots.name_of((node.formula, "value"))
                return expression(f"w.{slot}" if node.formula.needs else slot, span)
            case Operation():
                return self.operation(node)
            case typed.Let():
                values, names = self.values(list(node.values.values())), ", ".join(map(self.name_of, node.values))
                return expression(f"(lambda {names}: X)(ALL)", span, X=self.value(node.body), ALL=values)
            case typed.Read():
                return self.read(node)
            case typed.Field():
                return expression(f"R[{node.place}]", span, R=self.value(node.record))
            case typed.Call():
                return self.call(node.routine, node.arguments, span)
            case typed.Dispatch():
                overloads = slots.sandbox.given(Overloads(node.overloads, node.beats, slots.function_of), span)
                matches, arguments = self.values(node.matches), self.values(node.arguments)
                self._changes += any(overload.changes for overload in node.overloads)
                return expression("K[(MATCHES,)](w, depth + 1, ALL)", span, K=overloads, MATCHES=matches, ALL=arguments)
            case typed.RoutineValue():
                return slots.sandbox.given(slots.callees[node.name], span)
            case typed.Make():
                maker = slots.maker(node.entity, tuple(node.values), span)
                return expression(
                    "F(w, depth, ALL)", span, F=maker, ALL=[self.kept(value) for value in node.values.values()]
                )
            case typed.Selection():
                return self.value(node.found)
            case typed.Lookup():
                slot, keys = slots.name_of(node.index), self.values(node.keys)
                template = f"w.{slot}" + ("", ".get(KEY, EMPTY)", ".get((KEYS,), EMPTY)")[min(len(keys), 2)]
                return expression(template, span, KEY=keys[0] if keys else "", KEYS=keys)
            case typed.Remembered():
                template = f"remembered(w.{slots.memory(node.entity)}, (K, KEYS), lambda: X)"
                site, keys = slots.sandbox.given(node, span), self.values(node.keys)
                return expression(template, span, K=site, KEYS=keys, X=self.value(node.selection))
        assert isinstance(node, typed.Each)
        return self.each(node)

    def each(self, node: typed.Each) -> ast.expr:
        """A `filter` or a `map`."""
        span = node.span
        if node.test and _is_scan(node):
            return self.scan(node, node.test, _COLLECT)
        items = self.as_range(node.items) if node.test is None and _is_short(node.items) else None
        holes = {"XS": items or self.value(node.items), "X": self.kept(node.result)}
        if node.test:
            holes["TEST"] = self.value(node.test)
        template = "[X for V, _ in zip(XS, steps) if TEST]" if node.test else "[X for V, _ in zip(XS, steps)]"
        return expression(template, span, V=self.name_of(node.variable), **holes)

    def scan(self, node: typed.Each, test: Expression, template: str) -> ast.expr:
        """A selector's tests on state. Games spend most of their time here, and a function beats a comprehension."""
        span, passes, each = node.span, self.value(test), self.name_of(node.variable)
        parts, known = list(ast.walk(passes)), set(self._names.values())
        inner = {each, *(part.arg for part in parts if isinstance(part, ast.arg))}
        outer = sorted(({part.id for part in parts if isinstance(part, ast.Name)} & known) - inner)
        name = self.slots.name_of(object())
        self.slots.define(name, ["items", *outer], statements(template, span, V=each, TEST=passes), span)
        return expression(f"{name}(w, depth, XS, {', '.join(outer)})", span, XS=self.value(node.items))

    def operation(self, node: Operation) -> ast.expr:
        """An operator or a built-in, from its template."""
        match node.name, node.operands:
            case "count", [typed.Selection(found=typed.Each(items=typed.Lookup(), test=Expression() as test) as each)]:
                return self.scan(each, test, _COUNT)
        name, span = node.name, node.span
        operands = self.in_order(
            node.operands, (self.operand(name, at, operand) for at, operand in enumerate(node.operands))
        )
        self._changes += name in ("pop", "call")
        self._pops += name == "pop"
        match name, node.operands:
            case "fits", [_, typed.Constant(value=types.Entity() as kind)]:
                return expression(
                    "type(A) is B", span, A=operands[0], B=self.slots.sandbox.given(self.slots.classes[kind], span)
                )
            case "+" | "-", sides if not any(isinstance(side, typed.Constant) for side in sides):
                name = _CHECKED[name]
        return expression(_OPERATIONS[name], span, ALL=operands, **dict(zip("ABCDE", operands, strict=False)))

    def operand(self, operation: str, at: int, node: Expression) -> ast.expr:
        """An operand in the form that its operation takes: text, a copy, a range or as it is."""
        if at in _AS_TEXT.get(operation, ()) and node.type is not types.STRING:
            return expression("text(w, depth, X)", node.span, X=self.value(node))
        if at in _KEEPS.get(operation, ()) or operation in ("list", "record"):
            return self.kept(node)
        return (self.as_range(node) if at in _AS_RANGE.get(operation, ()) else None) or self.value(node)

    def read(self, node: typed.Read) -> ast.expr:
        """A property's value. A trait is worked out each time."""
        property, span, slot = node.property, node.span, self.slots.name_of(node.property)
        if property.formula and property.kind == "trait":
            return self.call(property.formula, node.owners, span)
        owners = self.values(node.owners)
        if len(owners) == 1:
            return expression(f"E.{slot}", span, E=owners[0])
        template = f"{'open_shared' if node.to_change else 'read_shared'}(w, depth + 1, w.{slot}, DEFAULT, OWNERS)"
        return expression(template, span, DEFAULT=self.slots.shared_default(property), OWNERS=owners)

    def call(self, routine: Routine, arguments: list[Expression], span: Span) -> ast.expr:
        """A call. A small routine that only returns a value is inlined."""
        values = self.values(arguments)
        self._changes += bool(routine.changes)
        match routine.body:
            case [typed.Jump(value=Expression() as body)] if (
                routine.span.source is self.source
                and all(map(is_simple, arguments))
                and _size(body) <= _LARGEST_INLINED
                and not types.is_changeable(body.type)
            ):
                self._standing_for.update(zip(routine.parameters, values, strict=True))
                inlined = self.value(body)
                for parameter in routine.parameters:
                    del self._standing_for[parameter]
                return inlined
        return expression("F(w, depth + 1, ALL)", span, F=self.slots.name_of(routine), ALL=values)


def _copied(node: Expression, value: ast.expr) -> ast.expr:
    if not types.is_changeable(node.type) or _is_fresh(node):
        return value
    is_flat = isinstance(node.type, types.ListOf) and not types.is_changeable(node.type.element)
    return expression("copy_flat(X)" if is_flat else "copy(X)", node.span, X=value)


def _size(node: Expression) -> int:
    """Counts only what is safe to write out in place of a call: it calls nothing, and changes nothing."""
    match node:
        case typed.Constant() | typed.Local():
            return 1
        case typed.Read(owners=[owner]) if node.property.kind != "trait":
            return 1 + _size(owner)
        case Operation() if node.name in ("identical", "==", "<", "<=", ">", ">=", "and", "or", "not", "+", "-", "if"):
            return 1 + sum(map(_size, node.operands))
    return _LARGEST_INLINED + 1


def _is_scan(node: typed.Each) -> bool:
    """Does it pick out entities by a test that holds no loop of its own?"""
    is_light = node.test is not None and _size(node.test) <= _LARGEST_INLINED and isinstance(node.result, typed.Local)
    return isinstance(node.items, typed.Lookup) or (isinstance(node.items, typed.Selection) and is_light)


def _is_short(node: Expression) -> bool:
    match node:
        case Operation(name="range", operands=[typed.Constant(value=low), typed.Constant(value=high)]):
            return bool(high - low < 100)
    return False


def _is_fresh(node: Expression) -> bool:
    match node:
        case typed.Selection():
            return _is_fresh(node.found)
        case typed.Let():
            return _is_fresh(node.body)
        case Operation():
            return node.name in _FRESH
    return isinstance(node, typed.Each | typed.Call | typed.Dispatch)
