"""The base of everything that has an identity in a world, and so a row of its own."""

from typing import Protocol


class Keeper(Protocol):
    def changed(self, thing: "Stored") -> None: ...


class Stored:
    """Call `touch` before changing one, so that the change is saved.

    `clean` is true only while it matches its row. A new one is not clean and has no keeper: it is
    saved if something saved comes to hold it, so the short-lived ones cost next to nothing.
    """

    __slots__ = ("clean", "keeper", "row")
    clean: bool
    keeper: Keeper
    row: int

    def touch(self) -> None:
        if self.clean:
            self.clean = False
            self.keeper.changed(self)
