"""Whether one type satisfies another, and if not, why.

It does if its property space holds the other's. A pair that is already being compared is taken to
hold, which settles recursive types. If that pair fails, all that was assumed since is taken back.
"""

from functools import lru_cache

from adventure.engines.toolkit.wording import counted
from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.types import Function, Intersection, Named, Parameter, Type, Union

_DEEPEST = 600
_MOST_PAIRS = 50_000
_LONGEST_REASON = 400


def satisfies(given: Type, wanted: Type) -> bool:
    """May a value of the given type stand where the other is wanted?"""
    return given is wanted or mismatch(given, wanted) is None


@lru_cache(maxsize=4096)
def mismatch(given: Type, wanted: Type) -> str | None:
    """None if it satisfies. The reason is "" when the two names say it all."""
    return _Comparison().compare(given, wanted)


class _Comparison:
    def __init__(self) -> None:
        self.assumed: dict[tuple[Type, Type], None] = {}
        self.failed: dict[tuple[Type, Type], str] = {}
        self.depth = self.pairs = 0

    def compare(self, given: Type, wanted: Type) -> str | None:
        pair = given, wanted = types.unfolded(given), types.unfolded(wanted)
        if given is wanted or pair in self.assumed:
            return None
        if pair in self.failed:
            return self.failed[pair]
        self.depth += 1
        self.pairs += 1
        if self.depth > _DEEPEST or self.pairs > _MOST_PAIRS:
            raise types.too_complex()
        before = len(self.assumed)
        self.assumed[pair] = None
        reason = self._compare(given, wanted)
        self.depth -= 1
        if reason is not None:
            self.failed[pair] = reason
            while len(self.assumed) > before:
                self.assumed.popitem()
        return reason

    def holds(self, given: Type, wanted: Type) -> bool:
        return self.compare(given, wanted) is None

    def _compare(self, given: Type, wanted: Type) -> str | None:
        if types.VOID in (given, wanted):
            return None if wanted is types.VOID else ""
        if isinstance(wanted, types.Optional):
            return self._unless_null(given, wanted)
        if types.may_be_null(given) or wanted is types.NULL:
            return "it may be null" if isinstance(given, types.Optional) else ""
        if isinstance(wanted, Intersection):
            return next((why for part in wanted.parts if (why := self.compare(given, part)) is not None), None)
        if isinstance(given, Union) and all(self.holds(part, wanted) for part in given.parts):
            return None
        if isinstance(wanted, Union) and any(self.holds(given, part) for part in wanted.parts):
            return None
        if isinstance(given, Intersection) and any(self.holds(part, wanted) for part in given.parts):
            return None
        if isinstance(given, Parameter):
            bound = given.find_bound()
            reason = self.compare(types.present(bound), wanted)
            return "it may be null" if reason is None and types.may_be_null(bound) else reason
        if types.can_hold_null(given):
            return ""
        if _is_opaque(wanted):
            return ""
        if isinstance(given, Named) and isinstance(wanted, Named):
            if given.definition is wanted.definition and given.definition.name:
                return None if self._same_arguments(given, wanted) else "generic arguments must match exactly"
            if wanted in given.supertypes:
                return None
        if signature := wanted.space.signature:
            return self._signatures(types.signature_of(given), signature)
        reason = self._spaces(given, wanted)
        return "" if reason and types.built_in(given) and isinstance(wanted, Union) else reason

    def _unless_null(self, given: Type, wanted: types.Optional) -> str | None:
        if given is types.NULL or (reason := self.compare(given := types.present(given), wanted.parts[0])) is None:
            return None
        if not types.can_hold_null(given):
            return reason
        if isinstance(given, Parameter):
            return self.compare(given.find_bound(), wanted)
        parts = (self.holds(part, wanted) for part in given.parts)
        return None if (all if isinstance(given, Union) else any)(parts) else reason

    def _same_arguments(self, one: Named, other: Named) -> bool:
        pairs = zip(one.parts, other.parts, strict=True)
        return all(self.holds(mine, its) and self.holds(its, mine) for mine, its in pairs)

    def _origins(self, of: Type) -> frozenset[Named]:
        """A union also keeps an origin whose arguments each of its types spells in a different way."""
        if not isinstance(of, Union):
            return of.space.origins
        first, *others = (part.space.origins for part in of.parts)

        def is_among(origin: Named, origins: frozenset[Named]) -> bool:
            return any(
                candidate.definition is origin.definition and self._same_arguments(candidate, origin)
                for candidate in origins
            )

        return frozenset(origin for origin in first if all(is_among(origin, origins) for origins in others))

    def _spaces(self, given: Type, wanted: Type) -> str | None:
        has, needs = given.space, wanted.space
        origins = self._origins(given)
        for origin in sorted(
            self._origins(wanted) - origins, key=lambda lacking: (lacking is not wanted, lacking.serial)
        ):
            kin = [candidate for candidate in origins if candidate.definition is origin.definition]
            if not any(self._same_arguments(relative, origin) for relative in kin):
                if kin:
                    return "generic arguments must match exactly"
                is_plain = origin is wanted and origin.definition.kind == "built in"
                return "" if is_plain else f"it lacks the origin `{origin}`"
        if needs.is_switch and not has.is_switch:
            return "it is not a switch function"
        # A template's origin vouches for its properties.
        if wanted in needs.origins:
            return None
        for key, needed in needs.properties.items():
            found = has.properties.get(key) or types.UNIVERSAL.get(key)
            if not found:
                is_hidden = any(
                    property.name == needed.name and property.domain for property in has.properties.values()
                )
                if is_hidden:
                    return f"its `{needed.name}` is not public"
                return f"it lacks the {'hidden ' if needed.domain else ''}property `{needed.name}`"
            if found.domain and not (needed.domain and needed.domain <= found.domain):
                return f"its `{needed.name}` is not public"
            if (why := self.compare(found.type, needed.type)) is not None:
                return _because(f"its `{needed.name}` is `{found.type}`, not `{needed.type}`", why)
        return None

    def _signatures(self, given: Function | None, wanted: Function) -> str | None:
        if not given:
            return "it cannot be called"
        if len(given.generics) != len(wanted.generics):
            return f"it has {counted(len(given.generics), 'type parameter')}"
        renamed = dict(zip(given.generics, wanted.generics, strict=True))
        for mine, its in zip(given.bounds, wanted.bounds, strict=True):
            if not self.holds(its, types.substitute(mine, renamed)):
                return f"its type parameter must satisfy `{mine}`"
        given = given.given(wanted.generics)
        # A function ignores arguments that it has no parameter for.
        if given.required > wanted.required:
            return f"it needs {counted(given.required, 'argument')}"
        for at in range(given.required):
            if (why := self.compare(wanted.parameters[at], given.parameters[at])) is not None:
                return _because(f"its parameter {at + 1} does not accept `{wanted.parameters[at]}`", why)
        if (why := self.compare(given.result, wanted.result)) is not None:
            return _because(f"it returns `{given.result}`", why)
        return None


def _is_opaque(of: Type) -> bool:
    """A type parameter may stand for anything, so no property space is known to hold its own."""
    if isinstance(of, Union | Intersection):
        return any(map(_is_opaque, of.parts))
    return isinstance(of, Parameter)


def _because(claim: str, reason: str) -> str:
    return f"{claim}: {reason}" if reason and len(reason) < _LONGEST_REASON else claim
