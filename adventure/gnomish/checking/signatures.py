"""The table of built-in functions and methods, each declared by a signature as the manual would write it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from adventure.gnomish.checking.types import EITHER, NONE, Type, fit_arguments, free_unbound

Work = TypeVar("Work", bound=Callable[..., Any])

# A method's Python function is given these, if it names them as its first parameters. `script` holds the call.
_INJECTED = ("budget", "context", "depth", "script")
_SHORTHANDS = {"Response": "String|Block(Any)", "Names": "String|List(String)", "Number": "Int|Real"}
_OPERATOR = re.compile(r"(?P<receiver>.+?) (?P<name>\w*[-+*/&|=<>%^!]+) (?P<parameters>.+?)(?:: (?P<result>.+))")
_PREFIX = re.compile(r"(?P<name>[-!])(?P<receiver>\w+)(?P<parameters>): (?P<result>.+)")
_METHOD = re.compile(r"(?:(?P<receiver>[^.]+)\.)?(?P<name>\w+)\((?P<parameters>.*?)\)(?:: (?P<result>[^:]+))?")


@dataclass(eq=False)
class Method:
    """Its work is a Python function, or a template for the compiler with its arguments as A, B and C."""

    signature: str
    help: str
    work: Callable[..., Any] | None = None
    template: str | None = None
    # It puts something into its receiver.
    fills: bool = False
    # It came after the first release, so a script may have a `def` of the same name, which must go on winning.
    yields: bool = False

    def __post_init__(self) -> None:
        found = (
            _OPERATOR.fullmatch(self.signature)
            or _PREFIX.fullmatch(self.signature)
            or _METHOD.fullmatch(self.signature)
        )
        assert found, self.signature
        self._parts = found
        self.name: str = found["name"]
        self.has_receiver = bool(found["receiver"])
        # `list(items: 'A…)` takes any number.
        self.repeats = "…" in self.signature

    @cached_property
    def type(self) -> Type:
        written = ", ".join(filter(None, (self._parts["receiver"], self._parts["parameters"])))
        parameters = _read_types(re.sub(r"\w+: |…", "", written))
        result = _read_types(self._parts["result"])[0] if self._parts["result"] else NONE
        block = Type("Block", (result, *parameters))
        return replace(block, unbound=tuple(dict.fromkeys(free_unbound(block))))

    @cached_property
    def injected(self) -> list[str]:
        assert self.work
        code = self.work.__code__
        return [name for name in code.co_varnames[: code.co_argcount] if name in _INJECTED]

    def taking(self, count: int) -> tuple[Type, ...] | None:
        """The types of the parameters in a call with this many arguments."""
        parameters = self.type.parameters
        if self.repeats:
            parameters = parameters[:-1] + parameters[-1:] * (count - len(parameters) + 1)
        return parameters if len(parameters) == count else None


class Library:
    def __init__(self, *others: "Library", yields: bool = False) -> None:
        """Methods that are added to the language from now on must go in a library that *yields*."""
        self.yields = yields
        self.methods: dict[str, list[Method]] = {}
        # The functions that can be named with no brackets, such as `world`.
        self.values: set[str] = {name for other in others for name in other.values}
        for other in others:
            for method in other:
                self._add(method)

    def __iter__(self) -> Iterator[Method]:
        return (method for overloads in self.methods.values() for method in overloads)

    def _add(self, method: Method) -> None:
        self.methods.setdefault(method.name, []).append(method)

    def method(self, *signatures: str, fills: bool = False) -> Callable[[Work], Work]:
        """Declare a function as the work of some overloads. Its docstring is their help."""

        def declare(work: Work) -> Work:
            for signature in signatures:
                self._add(Method(signature, work.__doc__ or "", work, fills=fills, yields=self.yields))
            return work

        return declare

    def inline(self, signature: str, template: str, help: str) -> None:
        """Declare a method that is cheap enough to be compiled in place. X and Y are its scratch variables."""
        self._add(Method(signature, help, template=template, yields=self.yields))

    def methods_of(self, kind: Type) -> list[Method]:
        """The methods that a value of this type can be the receiver of."""
        return [
            method
            for method in self
            if method.has_receiver
            and fit_arguments(method.type.parameters[:1], method.type.unbound, [kind]).misfit is None
        ]


def _read_types(text: str) -> tuple[Type, ...]:
    """Read types that are separated by commas."""
    tokens = re.findall(r"'?\w+|[(),|]", re.sub(r"\w+", lambda word: _SHORTHANDS.get(word[0], word[0]), text))[::-1]

    def take(token: str) -> bool:
        return tokens[-1:] == [token] and bool(tokens.pop())

    def several(read: Callable[[], Type], separator: str) -> tuple[Type, ...]:
        found = [read()]
        while take(separator):
            found.append(read())
        return tuple(found)

    def either() -> Type:
        choices = several(single, "|")
        return Type(EITHER, choices) if len(choices) > 1 else choices[0]

    def single() -> Type:
        name = tokens.pop()
        arguments = several(either, ",") if take("(") else ()
        if arguments:
            take(")")
        return Type(name, arguments)

    return several(either, ",") if tokens else ()
