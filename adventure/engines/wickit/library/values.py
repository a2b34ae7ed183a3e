"""What a running program holds. Every value knows its type, for `satisfies`, casts and `catch`.

A function is a Python function of the call depth, its type arguments if it is generic, and its own arguments.
"""

from functools import lru_cache
from typing import Any, ClassVar

from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.types import Definition, Named, Type

_LONGEST_CALL_CHAIN = 1000


def slot(key: str) -> str:
    """The attribute that holds a property. With the dot, it can be none of Python's."""
    return f".{key}"


class Object:
    def __init__(self, of: Type) -> None:
        self.type = of

    def __call__(self, *arguments: Any) -> Any:
        """Call its `call` property, which may be such an object too."""
        target: Any = self
        for _ in range(_LONGEST_CALL_CHAIN):
            target = getattr(target, ".call")
            if not isinstance(target, Object):
                return target(*arguments)
        raise RecursionError


class Char(str):
    __slots__ = ()
    type = types.CHAR


class Array(list[Any]):
    __slots__ = ()
    type: ClassVar[Named]


@lru_cache(maxsize=1024)
def array_class(element: Type) -> type[Array]:
    """A class for each type of element makes an array as cheap to create as a list."""
    return type("Array", (Array,), {"type": types.array_of(element), "__slots__": ()})


class Map:
    def __init__(self, of: Named) -> None:
        self.type = of
        # From what identifies a key, to the key and its value.
        self.entries: dict[object, tuple[Any, Any]] = {}


class Thrown(Exception):
    def __init__(self, value: Any) -> None:
        self.value = value


def _error_template(name: str, *supertypes: Type) -> Named:
    definition = Definition(name, "template")
    definition.properties = {"message": types.known("message", types.STRING)}
    definition.find_supertypes = lambda: supertypes
    return definition.type


ERROR = _error_template("Error")
ERRORS = {"Error": ERROR} | {
    name: _error_template(name, ERROR) for name in ("CastError", "IndexError", "ArithmeticError")
}


def fault(kind: str, message: str) -> Thrown:
    """One of the library's errors, which a program may catch."""
    error = Object(ERRORS[kind])
    setattr(error, slot("message"), message)
    return Thrown(error)
