"""What is certain at one point in a function, whichever way it was reached."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from adventure.engines.wickit.checking.symbols import Local
from adventure.engines.wickit.library.types import Named, Type, either


@dataclass(frozen=True)
class Flow:
    # Locals that have passed a check, and so have more than their declared type.
    known: Mapping[Local, Type] = field(default_factory=dict)
    # What some path has not set: locals, and in a constructor the keys of properties, and origins.
    unset: frozenset[Local | str | Named] = frozenset()
    # In a constructor, the delegations that some path has run, by number.
    delegated: frozenset[int] = frozenset()
    is_reachable: bool = True

    def ended(self) -> Self:
        """After a jump, when nothing is reached."""
        return replace(self, is_reachable=False)

    def knowing(self, local: Local, of: Type) -> Self:
        """With a local narrowed, unless a nested function could assign it."""
        return self if local.is_assigned_by_nested else replace(self, known={**self.known, local: of})

    def assigning(self, place: Local | str) -> Self:
        """After an assignment: the place is set, and no longer narrowed."""
        if place not in self.known and place not in self.unset:
            return self
        known = {local: of for local, of in self.known.items() if local is not place}
        return replace(self, known=known, unset=self.unset - {place})

    def forgetting(self, names: Collection[str]) -> Self:
        """Without what is known of the locals that a loop or a `try` assigns."""
        kept = {local: of for local, of in self.known.items() if not (local.is_reassigned and local.name in names)}
        return replace(self, known=kept)

    def nested(self, runs_at_once: bool = False) -> "Flow":
        """What still holds inside a function that is made here."""
        known = {local: of for local, of in self.known.items() if runs_at_once or not local.is_reassigned}
        return Flow(known, frozenset(place for place in self.unset if isinstance(place, Local)))


def join(first: Flow, *others: Flow) -> Flow:
    """What is certain where several ways meet."""
    for other in others:
        if not first.is_reachable:
            first = other if other.is_reachable else first
        elif other.is_reachable and other is not first:
            known = {local: either(of, other.known[local]) for local, of in first.known.items() if local in other.known}
            first = Flow(known, first.unset | other.unset, first.delegated | other.delegated)
    return first
