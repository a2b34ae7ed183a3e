"""Settles which function or method a call means.

A call is tried as it stands. One with no receiver is then tried on the Room where it is written, and
on the World. Each time the author's functions come before the library's, the most specific first.
A method that came after the first release is tried last of all, so that it never takes a call from an older script.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted, listed
from adventure.gnomish.checking import suggestions, typed
from adventure.gnomish.checking.hints import argument_hint, conversion_hint, stated_form
from adventure.gnomish.checking.names import Names
from adventure.gnomish.checking.scopes import Home
from adventure.gnomish.checking.signatures import Library, Method
from adventure.gnomish.checking.suggestions import UnknownMethodError, UnknownNameError
from adventure.gnomish.checking.types import (
    BOOL,
    EITHER,
    NONE,
    NOUN,
    PRINTED,
    ROOM,
    STRING,
    TYPE,
    WORLD,
    Bindings,
    Fit,
    Type,
    bound_block,
    fit_arguments,
    fits,
    free_unbound,
    is_vague,
    specificity,
    substitute,
    taking,
)
from adventure.gnomish.syntax import habits
from adventure.gnomish.syntax import tree as syntax

_PRINTED_LIST = Type("List", (PRINTED,))
# Trying each argument's namesakes in turn takes time as the square of their number.
_MOST_READ_SINGLY = 20


@dataclass
class _Candidate:
    """A block or a library method, offered some arguments."""

    target: typed.Node | Method
    arguments: list[typed.Node]
    # How many of the arguments are a receiver, and so not in the call's brackets.
    receivers: int

    def __post_init__(self) -> None:
        self.type, count = self.target.type, len(self.arguments)
        self.parameters = self.target.taking(count) if isinstance(self.target, Method) else taking(self.type, count)

    def fit(self) -> Fit | None:
        if self.parameters is None:
            return None
        safe = [at for at, argument in enumerate(self.arguments) if _is_new_collection(argument)]
        # What a library method puts into its receiver is checked apart, with a better message.
        if isinstance(self.target, Method) and self.target.fills:
            safe.append(0)
        return fit_arguments(self.parameters, self.type.unbound, [argument.type for argument in self.arguments], safe)

    def yields(self) -> bool:
        return isinstance(self.target, Method) and self.target.yields

    def suits_receiver(self) -> bool:
        first = self.type.parameters[: self.receivers]
        given = [argument.type for argument in self.arguments[: self.receivers]]
        return len(first) == len(given) and fit_arguments(first, self.type.unbound, given).misfit is None


class Calls:
    def __init__(self, names: Names, library: Library, home: Home | None) -> None:
        self.names = names
        self.library = library
        self.home = home
        # The functions whose bodies are being checked.
        self.defining: list[str] = []

    def resolve(
        self, name: syntax.Name, arguments: list[typed.Node], form: str, span: Span | None = None
    ) -> typed.Node:
        """The first function or method of that name that the arguments fit. Raises GameError."""
        tried = []
        for reading in readings(arguments):
            for candidate in sorted(self._candidates(name, reading, form), key=_Candidate.yields):
                fit = candidate.fit()
                if fit and fit.misfit is None:
                    return self._call(candidate, fit, span or name.span)
                if reading is arguments:
                    tried.append(candidate)
        raise self._refusal(name, arguments, form, tried)

    def evaluate(self, block: typed.Node, arguments: list[typed.Node], span: Span) -> typed.Node:
        """A call of a block that is held as a value."""
        for reading in readings(arguments):
            candidate = _Candidate(block, reading, 0)
            if (fit := candidate.fit()) and fit.misfit is None:
                return self._call(candidate, fit, span)
        called = f"`{block.symbol.key}`" if isinstance(block, typed.Read) else "the block"
        raise _wrong_arguments(called, span, [_Candidate(block, arguments, 0)])

    def conform(self, node: typed.Node, expected: Type) -> typed.Node | None:
        """The expression as a value of the expected type, if it can be one."""
        for (reading,) in readings([node]):
            fit = fit_arguments([expected], (), [reading.type], [0] if _is_new_collection(reading) else [])
            if fit.misfit is None:
                return self._specialised(reading, fit.argument_bindings.get(0))
        return None

    def shown(self, value: typed.Node, each: bool = False) -> typed.Node:
        """The value as `${}` prints it, or a list of its elements so printed."""
        printers = [
            printer for printer in self._functions("toString()", value.span) if len(printer.type.parameters) == 1
        ]
        if not each:
            for printer in printers:
                candidate = _Candidate(printer, [value], 1)
                if (fit := candidate.fit()) and fit.misfit is None:
                    return self._call(candidate, fit, value.span)
            if not value.type.arguments and not value.type.is_unbound:
                printers = []
        if printers and free_unbound(value.type):
            self.names.needs_types()
        return typed.Show(value.span, Type("List", (STRING,)) if each else STRING, value, printers)

    def type_value(self, kind: Type, span: Span) -> typed.Node:
        """A type as a value."""
        if free_unbound(kind):
            self.names.needs_types()
        return typed.TypeValue(span, TYPE, kind)

    def _functions(self, key: str, span: Span) -> list[typed.Node]:
        symbols = sorted(self.names.use(key, span), key=lambda symbol: specificity(symbol.type), reverse=True)
        return [typed.Read(span, symbol.type, symbol) for symbol in symbols]

    def _candidates(self, name: syntax.Name, arguments: list[typed.Node], form: str) -> Iterator[_Candidate]:
        targets: list[typed.Node | Method] = [*self._functions(f"{name.prefix}{name.name}()", name.span)]
        targets += self.library.methods.get(name.name, ())
        if form != "function":
            yield from (
                _Candidate(target, arguments, 1)
                for target in targets
                if not isinstance(target, Method) or target.has_receiver
            )
            return
        yield from (_Candidate(target, arguments, 0) for target in targets)
        if self.home and name.scope != "world":
            room = typed.Constant(name.span, ROOM, self.home)
            yield from (_Candidate(target, [room, *arguments], 1) for target in targets if _takes_first(target, ROOM))
        if "world" in self.library.values and name.scope != "room":
            world = typed.CallMethod(name.span, WORLD, self.library.methods["world"][0], [])
            yield from (_Candidate(target, [world, *arguments], 1) for target in targets if _takes_first(target, WORLD))

    def _call(self, candidate: _Candidate, fit: Fit, span: Span) -> typed.Node:
        target, result = candidate.target, substitute(candidate.type.result, fit.bindings)
        arguments = [
            self._specialised(argument, fit.argument_bindings.get(at))
            for at, argument in enumerate(candidate.arguments)
        ]
        if not isinstance(target, Method):
            call = typed.CallBlock(span, result, self._specialised(target, fit.bindings), arguments)
            return _without_sharing(call, fit, candidate)
        if target.fills and isinstance(receiver := arguments[0], typed.Read) and is_vague(receiver.type):
            name = receiver.symbol.key
            better = stated_form(name, substitute(candidate.type.parameters[0], fit.bindings), receiver.type)
            hint = f"State the type, as in `{better}`."
            raise GameError(f"`{name}` has no stated type, so it cannot be filled.", receiver.span, hint)
        if target.fills and not is_vague(held := arguments[0].type) and not fits(result, held):
            hint = conversion_hint(result, held)
            raise GameError(f"this block does not fit among those in {held.described()}.", arguments[-1].span, hint)
        for at, parameter in enumerate(candidate.parameters or ()):
            if parameter in (PRINTED, _PRINTED_LIST):
                arguments[at] = self.shown(arguments[at], each=parameter == _PRINTED_LIST)
        if target.name == "getType":
            return typed.Body(span, TYPE, [arguments[0], self.type_value(arguments[0].type, span)])
        if target.name in ("&&", "||"):
            left, right = arguments
            settled = typed.Constant(span, BOOL, target.name == "||")
            then, otherwise = (right, settled) if target.name == "&&" else (settled, right)
            return typed.If(span, BOOL, [(left, then)], otherwise)
        return _without_sharing(typed.CallMethod(span, result, target, arguments), fit, candidate)

    def _specialised(self, block: typed.Node, bindings: Bindings | None) -> typed.Node:
        if not bindings:
            return block
        if any(map(free_unbound, bindings.values())):
            self.names.needs_types()
        return typed.Specialise(block.span, bound_block(block.type, bindings), block, bindings)

    # Why a call is refused

    def _refusal(self, name: syntax.Name, arguments: list[typed.Node], form: str, tried: list[_Candidate]) -> GameError:
        suitable = [candidate for candidate in tried if candidate.suits_receiver()]
        if form == "function":
            # `length(xs)` is allowed, but an error should speak of what was more likely meant.
            likely = [
                candidate
                for candidate in suitable
                if candidate.receivers or not (isinstance(candidate.target, Method) and candidate.target.has_receiver)
            ]
            if not likely and any(_takes_first(candidate.target, ROOM) for candidate in tried) and not self.home:
                hint = "Make one with `createRoom` first."
                return GameError(f"`{name.name}` needs a current Room, and there is none.", name.span, hint)
            on_a_noun = [typed.Constant(name.span, NOUN, None), *arguments]
            meant = (candidate.fit() for candidate in self._candidates(name, on_a_noun, "method"))
            if NOUN in suggestions.owners_of(name.name, self.library) and any(
                fit and fit.misfit is None for fit in meant
            ):
                hint = f'Call it on one, as in `noun("box").{name.name}({"…" if arguments else ""})`.'
                return GameError(f"this `{name.name}` is a method of a Noun.", name.span, hint)
            suitable = likely or suitable
        if name.name in self.defining and form != "operator" and not suitable:
            hint = f"For example: `def {name.name}: Int = {{ … }}`."
            return GameError(f"`{name.name}` calls itself, so it must state its result.", name.span, hint)
        if form == "operator":
            return _wrong_operands(name, arguments, known=bool(tried))
        if suitable:
            return _wrong_arguments(f"`{name.name}`", name.span, suitable)
        if form == "method":
            return UnknownMethodError(name.name, name.span, arguments[0].type, self.names, self.library)
        return self._no_such_function(name)

    def _no_such_function(self, name: syntax.Name) -> GameError:
        if held := self.names.peek(name.prefix + name.name):
            return GameError(f"`{name.name}` holds {held[0].type.described()}, which cannot be called.", name.span)
        hint = suggestions.for_function(name.name, self.names, self.library)
        return UnknownNameError(f"{name.name}()", f"there is no function `{name.prefix}{name.name}`.", name.span, hint)


def _is_new_collection(node: typed.Node) -> bool:
    return isinstance(node, typed.CallMethod) and node.method.name in ("list", "map")


def _takes_first(target: typed.Node | Method, kind: Type) -> bool:
    return target.type.parameters[:1] == (kind,)


def readings(arguments: list[typed.Node]) -> Iterator[list[typed.Node]]:
    """The arguments, and then with enum members read as others of the same name: one at a time, then all at once."""
    yield arguments
    by_enum: dict[Type, dict[int, typed.Node]] = {}
    for at, argument in enumerate(arguments):
        for namesake in argument.namesakes if isinstance(argument, typed.Read) else ():
            by_enum.setdefault(namesake.type, {})[at] = namesake
            if len(arguments) <= _MOST_READ_SINGLY:
                yield [*arguments[:at], namesake, *arguments[at + 1 :]]
    for namesakes in by_enum.values():
        yield [namesakes.get(at, argument) for at, argument in enumerate(arguments)]


def _without_sharing(call: typed.Node, fit: Fit, candidate: _Candidate) -> typed.Node:
    """Seal what an author's block makes of a `list()` or `map()` whose element type nothing has stated.

    The block may give the one collection twice, to be filled as one type and read as another.
    """
    given = [kind for bindings in fit.argument_bindings.values() for kind in bindings.values()]
    if not isinstance(candidate.target, Method):
        given += [*fit.bindings.values(), *(candidate.parameters or ())]
    if not any(is_vague(kind) and kind != NONE for kind in given):
        return call
    if any(_has_vague_collection(part) for part in call.type.parts() if part.name == "Block"):
        hint = "Put it in a variable first, as in `let xs: List(Int) = list()`."
        raise GameError("this call needs to know what its empty list or map will hold.", call.span, hint)
    if _has_vague_collection(call.type):
        return typed.Seal(call.span, call.type, call, "let xs: List(Int) = list()")
    return call


def _has_vague_collection(kind: Type) -> bool:
    return any(part.name in ("List", "Map") and is_vague(part) for part in kind.parts())


def _wrong_operands(name: syntax.Name, operands: list[typed.Node], known: bool) -> GameError:
    if not known:
        hint = f"Define it with `def {name.name} = {{ … }}`, or put spaces between operators."
        return GameError(f"there is no operator `{name.name}`.", name.span, habits.OPERATORS.get(name.name, hint))
    kinds = [operand.type for operand in operands]
    hint = ""
    if name.name == "+" and STRING in kinds:
        hint = 'To put a value in a string, write "${…}".'
    elif name.name != "<<":
        left, right = kinds[0], kinds[-1]
        hint = conversion_hint(right, left) if right.name == "Option" else conversion_hint(left, right)
    return GameError(f"`{name.name}` does not work on {listed(kind.described() for kind in kinds)}.", name.span, hint)


def _wrong_arguments(called: str, span: Span, candidates: list[_Candidate]) -> GameError:
    forms = [f"`{candidate.target.signature}`" for candidate in candidates if isinstance(candidate.target, Method)]
    usage = f"It goes: {listed(dict.fromkeys(forms), 'or')}." if forms else ""
    misfits = []
    for candidate in candidates:
        if (fit := candidate.fit()) and fit.misfit is not None and candidate.parameters:
            settled = {unbound: bound for unbound, bound in fit.bindings.items() if not is_vague(bound)}
            needed = substitute(candidate.parameters[fit.misfit], settled)
            misfits.append((fit.misfit - candidate.receivers, candidate.arguments[fit.misfit], needed))
    if not misfits:
        counts = {
            len(candidate.type.parameters) - candidate.receivers - left_out
            for candidate in candidates
            for left_out in range(len(candidate.type.defaults) + 1)
        }
        *fewer, most = sorted(counts)
        takes = listed([*map(str, fewer), counted(most, "argument")], "or")
        given = len(candidates[0].arguments) - candidates[0].receivers
        if given > most and "Names" in usage and "…" not in usage:
            usage += ' Several names go in a list: `list("a", "b")`.'
        return GameError(f"{called} takes {takes}, but is given {given}.", span, usage)
    furthest, argument, needed = max(misfits, key=lambda misfit: misfit[0])
    choices = [
        choice.described()
        for at, _, kind in misfits
        if at == furthest
        for choice in (kind.arguments if kind.name == EITHER else [kind])
    ]
    message = f"{called} needs {listed(dict.fromkeys(choices), 'or')} here, but this is {argument.type.described()}."
    return GameError(message, argument.span, argument_hint(argument.type, needed) or usage)
