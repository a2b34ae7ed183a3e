"""Quicker code for a few common calls. Each does exactly what the general method would."""

from adventure.gnomish.checking import typed
from adventure.gnomish.checking.types import BOOL, INT, NOUN, ROOM

_AT_THEN_OR = ("List('A).at(index: Int): Option('A)", "Option('A).or(otherwise: 'A): 'A")


def shortcut(call: typed.CallMethod) -> tuple[str, list[typed.Node]] | None:
    """Return a template and the expressions for its holes, if the call has a shortcut."""
    name, arguments = call.method.name, call.arguments
    match arguments:
        # Adding a known number can overflow at one end only.
        case [left, typed.Constant(value=int(amount))] if name in ("+", "-") and call.type == INT and left.type == INT:
            upwards = (amount >= 0) == (name == "+")
            test = f"(t := A {name} B) {'< 0x3FFFFFFF' if upwards else '> -0x3FFFFFFF'}"
            return f"t if {test} else whole(t)", arguments
        case [left, _] if name in ("==", "!=") and (left.type in (BOOL, ROOM, NOUN) or left.type.members):
            return f"A {name} B", arguments
        # `xs.at(i).or(0)` needs no Option in between.
        case [typed.CallMethod(method=inner, arguments=[values, index]), typed.Constant() as otherwise] if (
            inner.signature,
            call.method.signature,
        ) == _AT_THEN_OR and _changes_nothing(index):
            return "X[Y] if len(X := A.items) > (Y := B) >= 0 else C", [values, index, otherwise]
    return None


def _changes_nothing(node: typed.Node) -> bool:
    if isinstance(node, typed.CallMethod):
        return node.method.template is not None and all(map(_changes_nothing, node.arguments))
    return isinstance(node, typed.Constant | typed.Read)
